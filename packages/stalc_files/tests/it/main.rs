//! Tests of reading and writing, through real files.

#![allow(clippy::unwrap_used)]

mod output;
mod reading;
