# Names a leg.

uint32 plan    # The number of the plan that it belongs to.
uint32 step    # The step of that plan.
uint64 serial  # Tells apart all legs that a robot is sent, across restarts of the manager too.
