# From a robot to its neighbours: where it means to be. It is taken to stay at the last pose.
# This is most of the radio's load, and a nav_msgs/Path would be six times the size.

std_msgs/Header header  # The time of the first pose. The frame is "map".
float64 interval_s      # The time between poses.
float32[] x_m           # Of each pose. The three arrays are equally long, and not empty.
float32[] y_m           # Likewise.
float32[] heading_rad   # Anticlockwise from the x axis.
