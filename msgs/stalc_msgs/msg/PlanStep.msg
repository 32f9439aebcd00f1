# One step of the whole team.

float64 cost              # The two costs below, plus those of the moves and sorties.
float64 time_cost         # What the step costs because someone moves in it.
float64 uncertainty_cost  # What it costs because edges are not known.
PlanMove[] moves          # Who crosses which edge.
PlanWatch[] watches       # Who watches over them.
PlanSortie[] sorties      # Where scouts fly meanwhile.
