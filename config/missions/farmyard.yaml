# Three robots cross a farmyard by way of the barn. At 100 m across, it runs quickly.
#
#   stalc example farmyard --out farmyard
#   stalc run farmyard/mission.yaml --out run
#
# Lengths are metres, and places are [x, y] in UTM zone 18N. The meadow example explains each key.
version: 1

terrain:
  ground: ground.tif
  surface: surface.tif

observers:
  - {at: [400050, 4500090], sigma: 1.5, height: 2, range: 300}

robots:
  - {name: w200_0001, at: [400014, 4500040], heading: -0.4}
  - {name: w200_0002, at: [400010, 4500042], heading: -0.4}
  - {name: w200_0003, at: [400011, 4500036], heading: -0.4}

goal: {at: [400089, 4500039]}
