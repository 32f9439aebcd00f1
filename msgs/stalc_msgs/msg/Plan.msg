# The answer to a Problem: where each robot goes, what that costs, and why.

bool optimal         # Whether it is proved to be the cheapest within the horizon.
float64 cost         # The sum of the steps' costs.
float64 lower_bound  # No plan within the horizon costs less.
uint32 horizon       # The problem's steps, or the planner's choice.
PlanRoute[] routes   # One a robot, each one node longer than steps.
PlanStep[] steps     # What happens in each step.
