# Where a robot stands.

string name             # The robot's name, which is also its namespace.
geometry_msgs/Point at  # In the map frame.
