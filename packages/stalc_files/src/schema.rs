//! JSON Schemas, with which an editor completes and checks an input file.

use schemars::JsonSchema;
use schemars::generate::SchemaSettings;

/// The schema of an input type, in draft 7, which editors support best.
pub fn json_schema<T: JsonSchema>() -> String {
    let schema = SchemaSettings::draft07().into_generator().into_root_schema_for::<T>();
    format!("{:#}", schema.as_value())
}
