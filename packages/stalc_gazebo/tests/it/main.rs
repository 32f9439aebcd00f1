//! Worlds are read back as Gazebo reads them, and compared with what they were made from.

#![allow(clippy::unwrap_used)]

mod exported;
mod generated;
mod samples;
