//! The controller of one robot: path following, MPPI and safe stops.
//!
//! A host gives a [`Controller`] each [`Input`] as it comes, and polls it once a cycle for an
//! [`Output`]. The controller has no clock and does no I/O.

mod commands;
mod controller;
mod costmap;
mod detour;
mod field;
mod guard;
mod helm;
mod input;
mod journey;
mod latch;
mod lookout;
mod manoeuvre;
mod messages;
mod motion;
mod mppi;
mod obstacles;
mod orders;
mod placed;
mod pricing;
mod rectangle;
mod route;
mod senses;
mod settings;
mod shuffle;
mod sighting;
mod situation;
mod slide;
mod stretch;
mod surroundings;
mod vehicle;

pub use controller::{Controller, Output};
pub use costmap::{Costmap, Frame};
pub use input::{Input, InputError, Localisation, Odometry};
pub use messages::{
    Activity, Following, Leg, LegId, Permit, RobotStatus, StopReason, Trajectory, Velocity,
};
pub use pricing::{TerrainClass, TerrainLayers, TerrainPrices, price_occupancy, price_terrain};
pub use settings::{ControllerSettings, Instructions, MppiSettings, Timeouts, Weights};
pub use vehicle::Vehicle;
