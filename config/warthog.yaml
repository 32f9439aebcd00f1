# How mppi_controller meets a Warthog. docs/ros.md lists every parameter.
#
# Size, limits and tuning (vehicle.*, controller.*) default to a Warthog's, and belong in the
# mission's `tuning`, where the manager sees them too. Set here, they win over the mission.
/**:
  ros__parameters:
    # Jazzy robots take TwistStamped; Humble robots take Twist.
    stamped_cmd_vel: true
    odom_frame: odom
    # true repairs large costmaps that lose fragments, and does not hear a best-effort mapper.
    reliable_costmap: false
    radio_rate_hz: 5.0
