//! Moving a swarm as a mixture of Gaussians.
