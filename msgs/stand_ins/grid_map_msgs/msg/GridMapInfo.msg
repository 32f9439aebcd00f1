float64 resolution       # The side of a cell, m.
float64 length_x         # m
float64 length_y         # m
geometry_msgs/Pose pose  # The middle of the grid.
