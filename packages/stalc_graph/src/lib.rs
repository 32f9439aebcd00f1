//! From terrain to a graph of cover.
