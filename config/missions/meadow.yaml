# Four robots cross an open valley, from copse to copse, under the eyes of a lookout on a hill.
#
#   stalc example meadow --out meadow        writes this file and its terrain
#   stalc run meadow/mission.yaml --out run  drives it, and writes run/report.html
#
# Lengths are metres. A place is [x, y] in the ground raster's coordinates (here UTM zone 18N),
# or {lat: 40.64648, lon: -76.18233}. `stalc schema mission` describes every key.
version: 1

terrain:                  # paths are relative to this file
  ground: ground.tif      # what the wheels roll on
  surface: surface.tif    # what blocks sight: trees and buildings too
  obstacle_height: 0.5    # blocked where the surface is this far above the ground
  # obstacles: map.yaml   # or say what is blocked, with a raster or a ROS map
  # area: [400000, 4500000, 400500, 4500300]   # where robots may drive: xmin, ymin, xmax, ymax

observers:
  - at: [400255, 4500425] # the likeliest place
    sigma: 8              # how unsure that is, as a standard deviation
    height: 10            # of the eye above the ground: a tower
    range: 1200           # the chance of being seen falls to zero this far away

robots:                   # a name is the robot's ROS namespace; a heading is radians from east
  - {name: w200_0001, at: [400034, 4500186], heading: -0.5}
  - {name: w200_0002, at: [400030, 4500189], heading: -0.5}
  - {name: w200_0003, at: [400031, 4500182], heading: -0.5}
  - {name: w200_0004, at: [400027, 4500185], heading: -0.5}

goal:
  at: [400470, 4500178]
  robots: 4               # at least this many must arrive; any others may stay behind to watch

# keep_outs:              # ground to stay off: polygons or discs
#   - [[400180, 4500060], [400220, 4500060], [400200, 4500100]]
#   - {at: [400300, 4500080], radius: 15}

# unmapped_obstacles:     # in the simulated world, but not on the map
#   - {at: [400200, 4500148], radius: 2}

# tuning:
#   graph:
#     haste: 0.5          # from 0, stay hidden, to 1, arrive soon
