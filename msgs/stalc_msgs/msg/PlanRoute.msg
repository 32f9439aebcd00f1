# Where one robot is after each step.

string robot    # Its name.
string[] nodes  # Node ids, the start first. A repeated node is a wait.
