# One Gaussian of a mixture that describes a swarm.

float64 weight 1.0        # Its share of the robots. A mixture's weights sum to one.
geometry_msgs/Point mean  # In the map frame.
float64[4] covariance_m2  # xx, xy, yx, yy; positive definite.
