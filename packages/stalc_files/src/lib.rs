//! Reading the files that people write, and writing files atomically.
//!
//! Every input passes through [`Document`], so all formats share one set of encodings, limits and
//! error messages.

mod document;
mod error;
mod lenient;
mod limits;
mod locate;
mod mismatch;
mod output;
mod schema;
mod syntax;
mod text;
mod tree;

pub use document::{Document, parse_json, read};
pub use error::InputError;
pub use output::{OutputError, OutputFolder, write_atomic};
pub use schema::json_schema;
pub use text::read_text;
