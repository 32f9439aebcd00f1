# robot_localization for `robot.launch.py localisation:=gnss`. It gives enu -> odom, where `enu`
# points east and north from the map's origin; the launch file adds the fixed turn map -> enu.
/**/gnss_filter:
  ros__parameters:
    frequency: 20.0
    two_d_mode: true
    publish_tf: true
    map_frame: enu
    world_frame: enu
    odom_frame: odom
    base_link_frame: base_link

    # Each mask is x y z, roll pitch yaw, their rates, and the three accelerations.
    odom0: platform/odom
    odom0_config: [false, false, false, false, false, false,
                   true, true, false, false, false, false, false, false, false]
    odom1: odometry/gps
    odom1_config: [true, true, false, false, false, false,
                   false, false, false, false, false, false, false, false, false]
    imu0: imu
    imu0_config: [false, false, false, false, false, true,
                  false, false, false, false, false, true, false, false, false]

/**/navsat_transform:
  ros__parameters:
    frequency: 20.0
    wait_for_datum: true
    zero_altitude: true
    # The datum's heading is exact, so it takes no correction. Correct the IMU in its driver.
    magnetic_declination_radians: 0.0
    yaw_offset: 0.0
    publish_filtered_gps: false
