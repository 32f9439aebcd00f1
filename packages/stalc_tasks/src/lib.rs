//! Sharing many tasks among many robots.
