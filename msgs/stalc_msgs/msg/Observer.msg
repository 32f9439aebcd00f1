# Someone who may see the robots, and whose place is known only as a Gaussian.

geometry_msgs/Point at    # The mean, in the map frame.
float64[4] covariance_m2  # xx, xy, yx, yy.
float64 height_m 2.0      # The eye's height above the ground.
float64 range_m 600.0     # How far beyond the 2-sigma ellipse the chance of being seen falls to zero.
uint32 draws 64           # How many eyes are drawn from the Gaussian.
