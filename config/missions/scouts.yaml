# The meadow, with a lookout whose place is far from certain. How exposed each gap is depends on
# where the lookout really stands, so scouts fly ahead to find out.
#
#   stalc example scouts --out scouts
#   stalc run scouts/mission.yaml --out run
#
# Lengths are metres, and places are [x, y] in UTM zone 18N. The meadow example explains each key.
version: 1

terrain:
  ground: ground.tif
  surface: surface.tif

observers:
  - {at: [400255, 4500425], sigma: 30, height: 2, range: 1200}

robots:
  - {name: w200_0001, at: [400034, 4500186], heading: -0.5}
  - {name: w200_0002, at: [400030, 4500189], heading: -0.5}
  - {name: w200_0003, at: [400031, 4500182], heading: -0.5}

goal: {at: [400470, 4500178]}

scouts:
  count: 2                # each robot carries one at most
  steps: 4                # edges that a scout can fly while the team makes one step
  cost_factor: 0.1        # a scout pays this share of what a robot would
  launch_scale: 0.05      # a launch costs this times the mean cost of the node's edges
  optimism: 0.25          # from 0, plan for the worst case, to 1, plan for the best
  explore_weight: 0       # above 0, scouts also inspect edges that the team will not cross
  memory: 4               # for how many steps an inspection counts
