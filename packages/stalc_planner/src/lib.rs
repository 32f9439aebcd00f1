//! The team-planning problem, its cost and its solvers.
