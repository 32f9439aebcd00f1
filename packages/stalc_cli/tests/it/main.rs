//! The `stalc` command, as users run it.

mod bad_input;
mod completions;
mod example;
mod folder;
mod schema;
mod terrain;
mod world;
