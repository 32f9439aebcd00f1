# Three robots share eight places to visit in a farmyard, and keep out of sight where they can.
#
#   stalc example tasks --out tasks
#   stalc run tasks/mission.yaml --out run
#
# Lengths are metres, and places are [x, y] in UTM zone 18N. The meadow example explains each key.
version: 1

terrain:
  ground: ground.tif
  surface: surface.tif

observers:                # optional: without any, the paths are simply the shortest
  - {at: [400050, 4500090], sigma: 1.5, height: 2, range: 300}

robots:
  - {name: w200_0001, at: [400012, 4500040], heading: -0.4}
  - {name: w200_0002, at: [400050, 4500028], heading: 0}
  - {name: w200_0003, at: [400089, 4500039], heading: 3.1}

tasks:                    # in place of `goal`: one robot visits each
  - [400008, 4500064]
  - [400010, 4500015]
  - [400030, 4500028]
  - [400045, 4500010]
  - [400062, 4500052]
  - [400072, 4500018]
  - [400092, 4500014]
  - [400088, 4500072]
