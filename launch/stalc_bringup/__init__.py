"""Which processes make up a base station, a robot and a simulation, and how to start them."""
