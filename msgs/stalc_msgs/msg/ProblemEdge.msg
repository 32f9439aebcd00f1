# A way between two nodes. p robots that cross it together pay, between them,
#   cost + shortfall_cost * (desired_robots - p)   if p <= desired_robots
#   cost - teaming_reward * (p - desired_robots)   otherwise

string from_node          # The id of the node at one end.
string to_node            # The id of the node at the other end.
float64 cost              # What desired_robots pay to cross.
uint32 desired_robots 1   # The size of formation that this edge calls for.
float64 shortfall_cost    # Added for each robot fewer.
float64 teaming_reward    # Taken off for each robot more.
float64[<=1] min_cost     # No reward takes the cost below this; empty for the problem's min_edge_cost.
bool one_way              # Whether it only leads from from_node to to_node.
float64 uncertainty_low   # How far below cost the true cost may lie.
float64 uncertainty_high  # How far above cost the true cost may lie.
uint32[] inspected_ago    # How many steps ago scouts crossed it; 1 is the step before the plan's first.
