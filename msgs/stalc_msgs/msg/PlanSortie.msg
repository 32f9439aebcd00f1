# One scout's flight within a step.

string carrier   # The waiting robot that launches it.
string lands_on  # The robot that takes it back.
string[] nodes   # The nodes that it passes, from launch to landing.
float64 cost     # The cost of its launch and its crossings.
