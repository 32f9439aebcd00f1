# How an edge of the problem is driven.

geometry_msgs/Point[] path  # In the map frame, from the edge's from_node to its to_node.
float64 exposure            # The exposure of one crossing.
