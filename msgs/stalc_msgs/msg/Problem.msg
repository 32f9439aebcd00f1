# A team-planning problem. In each step every robot waits at its node or crosses one edge.

ProblemNode[] nodes        # Where robots can wait, start and end.
ProblemEdge[] edges        # At most one from a node to another.
Overwatch[] overwatch      # Which nodes can watch over which edges.
uint32[<=1] steps          # The most steps that a plan may take; empty to let the planner choose.
float64 time_weight 1.0    # Step s, counted from 1, costs time_weight * s if anyone moves in it.
float64 min_edge_cost 1.0  # No reward takes an edge's cost below this.
Scouts[<=1] scouts         # Empty if the team has none. Scouts need steps.
