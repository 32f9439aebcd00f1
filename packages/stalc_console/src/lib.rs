//! The map page of the reports and of the live console.

mod page;
mod raster;
mod site;
mod swarm;
mod tracks;

pub use page::Fact;
pub use site::Site;
pub use swarm::{Gaussian, SwarmReport};
pub use tracks::Tracks;
