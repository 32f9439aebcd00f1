# What a scout reports of one edge.

uint32 plan       # The plan of the Sortie, whose graph names the nodes.
string from_node  # The node at one end.
string to_node    # The node at the other end.
float64 exposure  # Of one crossing: the integral of -ln(1 - chance of being seen) over its metres.
