//! Tests that load missions and terrain from real files.

mod coordinates;
mod generated;
mod layers;
mod missions;
mod no_panic;
mod offline;
mod rasters;
mod ros_maps;
mod samples;
mod site;
