# What is known of an edge. Its ends are places, since a new graph may name its nodes anew.

geometry_msgs/Point from_place  # One end, in the map frame.
geometry_msgs/Point to_place    # The other end.
float64 exposure                # The exposure that was last reported.
uint32[] steps_ago              # For each report, how many steps have ended since it came.
