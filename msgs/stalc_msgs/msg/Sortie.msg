# A flight for a scout vehicle, which answers with an Observation of each edge.

uint32 plan              # The number of the plan.
uint32 step              # The step in which it is flown, from 1.
string carrier           # The robot that launches the scout.
string[] nodes           # The nodes that it passes. Each two in a row are an edge to report on.
nav_msgs/Path path       # The line to fly over, in the map frame. It has no heights and no times.
float64[] nodes_along_m  # For each node, how far along that line it lies.
