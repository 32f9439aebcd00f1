# Where one robot is to drive.

string robot           # Its name.
nav_msgs/Path[] paths  # One for each edge that it crosses, or for each of its tasks.
uint32[] tasks         # The ids of its tasks, in order.
