# Nav2's costmap for `robot.launch.py costmap:=lidar`: 50 m square, from a 3D lidar.
/**:
  ros__parameters:
    global_frame: odom
    robot_base_frame: base_link
    rolling_window: true
    width: 50
    height: 50
    resolution: 0.2
    update_frequency: 10.0
    publish_frequency: 5.0
    # Otherwise a parked robot is sent only updates, and its costmap goes stale.
    always_send_full_costmap: true
    footprint: "[[0.76, 0.69], [0.76, -0.69], [-0.76, -0.69], [-0.76, 0.69]]"

    # No inflation: the controller checks its own footprint.
    plugins: [obstacles]
    obstacles:
      plugin: nav2_costmap_2d::ObstacleLayer
      max_obstacle_height: 1.5
      observation_sources: lidar
      lidar:
        data_type: PointCloud2
        marking: true
        clearing: true
        # Heights are in the level `odom` frame, so rising ground reads as an obstacle.
        # On hills, give it a cloud with the ground taken out.
        min_obstacle_height: 0.3
        max_obstacle_height: 1.5
        obstacle_min_range: 1.1
        obstacle_max_range: 20.0
        raytrace_max_range: 24.0
