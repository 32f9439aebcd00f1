//! The coalition and route manager.
