# Where watchers park for an Overwatch of the problem.

uint32 node             # The index of their node.
uint32 edge             # The index of the watched edge.
geometry_msgs/Point at  # Where the view is best, in the map frame.
float64 share           # The share of the edge's exposure that is in view from there.
