//! Sharing many tasks among many robots.

mod error;
mod routing;

pub use error::TaskError;
pub use routing::{Assignment, Costs, Objective, RoutingSettings, Stop, assign};
