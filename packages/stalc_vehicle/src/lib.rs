//! A simulated skid-steer robot and what its sensors report.
