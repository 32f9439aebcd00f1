//! The values that the templates in `sdf/` share.

/// Two shapes collide if their masks share a bit. Bodies meet obstacles, the ground and each other.
pub(crate) const BODY_BIT: u16 = 1;

/// Wheels meet only the ground: as spheres they are wider than the robot. Each robot has its own
/// bit, as far as the bits go, so that its wheels pass through those of the others.
pub(crate) fn wheel_bit(robot: usize) -> u16 {
    2 << (robot % 15)
}

/// Numbers as SDFormat lists them, to the micrometre.
pub(crate) fn numbers<'a>(values: impl IntoIterator<Item = &'a f64>) -> String {
    let rounded = values.into_iter().map(|value| ((value * 1e6).round() / 1e6 + 0.0).to_string());
    rounded.collect::<Vec<_>>().join(" ")
}
