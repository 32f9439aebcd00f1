# Waiting robots that make a move cheaper.

string node       # Where they wait.
string[] robots   # Their names.
string from_node  # The node that the watched move leaves.
string to_node    # The node that it reaches.
float64 saves     # Their share of what the move would cost more without any watchers.
