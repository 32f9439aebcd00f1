# Fast vehicles that waiting robots launch to inspect uncertain edges.

uint32 count 1            # How many may fly in one step.
uint32 steps 4            # The most edges that a scout crosses in one step of the carriers.
float64 cost_factor 0.25  # A scout pays this share of what a carrier would.
float64 launch_scale      # A launch costs this times the mean cost of the node's edges.
float64 optimism          # From 0, which plans for the worst case, to 1, which plans for the best.
float64 explore_weight    # The share of every edge's uncertainty that is paid in each step.
uint32 memory 4           # For how many steps an inspection counts.
