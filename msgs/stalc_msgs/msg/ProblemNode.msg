# A place to wait, with the robots that start there and the robots that it must end with.

string id        # Its name.
string[] robots  # The robots that start here, by name.
uint32 unnamed   # Or else how many start here; the plan calls them r1, r2 and so on.
uint32 goal      # How many it must hold, at least, after the last step.
