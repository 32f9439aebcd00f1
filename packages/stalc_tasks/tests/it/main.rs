//! Task planning, through the public interface.

mod cases;
mod input;
mod paths;
mod replanning;
mod routes;
