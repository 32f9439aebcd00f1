//! The swarm planner and controller, through the public interface.

mod errors;
mod gaussians;
mod judge;
mod plans;
mod runs;
mod scenes;
