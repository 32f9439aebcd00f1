# Where a node of the problem lies.

geometry_msgs/Point at  # In the map frame.
bool in_cover           # Whether it is hidden. Only starts and goals may not be.
