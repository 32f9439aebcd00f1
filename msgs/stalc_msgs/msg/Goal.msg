# Where robots must go.

geometry_msgs/Point at  # In the map frame.
uint32 robots 1         # At least this many must arrive.
