# A coalition that crosses one edge.

string from_node  # The node that it leaves.
string to_node    # The node that it reaches.
string[] robots   # Its members.
float64 cost      # What it pays, after what watchers save.
