//! The map page of the report and of the live console.
