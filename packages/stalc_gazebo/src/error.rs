//! Why a mission cannot become a world.

/// Why a scene cannot become a world.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ExportError {
    /// The name cannot serve as both a Gazebo model's name and a ROS namespace.
    #[error(
        "robots: {0:?} cannot name a Gazebo model and a ROS namespace: use a letter, then letters, \
         digits and single underscores, and not \"world\""
    )]
    RobotName(String),
    /// Two robots have this name.
    #[error("robots: two are named {0:?}")]
    SameName(String),
    /// The heightmap would be too large to load.
    #[error(
        "terrain: {columns} x {rows} cells are more than a world holds ({most} a \
         side): set a smaller `area`, or use coarser cells"
    )]
    #[non_exhaustive]
    TooLarge {
        /// The terrain's cells along x.
        columns: usize,
        /// The terrain's cells along y.
        rows: usize,
        /// The most cells along a side.
        most: usize,
    },
    /// No cell has a height.
    #[error("terrain: the ground has no known height")]
    NoGround,
    /// The speed of the simulation is not a positive number.
    #[error("the real-time factor must be a positive number, not {0}")]
    RealTimeFactor(f64),
    /// A picture could not be encoded.
    #[error("cannot encode a picture: {0}")]
    Picture(String),
}
