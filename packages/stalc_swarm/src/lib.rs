//! Moving a swarm as a mixture of Gaussians, after "SwarmPRM: Probabilistic Roadmap Motion Planning
//! for Large-Scale Swarm Robotic Systems".
//!
//! [`plan`] turns a [`Scenario`] into moving Gaussians and a reference path for each robot.
//! A [`Crowd`] then drives the robots along those paths without contact.

mod crowd;
mod error;
mod field;
mod gaussian;
mod index;
mod plan;
mod roadmap;
mod robots;
mod safety;
mod scenario;
mod transport;

pub use crowd::{Crowd, Summary};
pub use error::SwarmError;
pub use field::Raster;
pub use gaussian::Gaussian;
pub use plan::{Flow, SwarmPlan, Waypoint, plan};
pub use scenario::{Component, Scenario};
