//! Tests of reading and writing, through real files.

mod output;
mod reading;
