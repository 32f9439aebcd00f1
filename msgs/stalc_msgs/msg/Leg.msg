# From the manager, repeated until a RobotStatus names it: follow this path, then hold its end.
# A leg is driven only as far as a Permit allows.

std_msgs/Header header          # The frame is "map". The stamp is not used.
LegId id                        # Its name.
geometry_msgs/Point[] path      # The corners, start first. One point holds a spot.
float64[<=1] final_heading_rad  # The way to face at the end; empty if it does not matter.
