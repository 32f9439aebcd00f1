//! The mission file, terrain rasters and coordinates.
