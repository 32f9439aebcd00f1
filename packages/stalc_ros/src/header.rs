//! Times and frames.

use r2r::builtin_interfaces::msg::Time;
use r2r::std_msgs::msg::Header;

use crate::Malformed;

/// The frame that the team shares.
pub const MAP: &str = "map";

/// A time as a message; zero if it is negative or NaN.
pub fn stamp(time_s: f64) -> Time {
    let time = std::time::Duration::try_from_secs_f64(time_s).unwrap_or_default();
    Time { sec: time.as_secs().try_into().unwrap_or(i32::MAX), nanosec: time.subsec_nanos() }
}

/// A message's time in seconds.
pub fn seconds(stamp: &Time) -> f64 {
    f64::from(stamp.sec) + f64::from(stamp.nanosec) / 1e9
}

/// A header from its two parts.
pub fn header(time_s: f64, frame: &str) -> Header {
    Header { stamp: stamp(time_s), frame_id: frame.to_owned() }
}

/// Refuses a header in any frame but `map`.
pub fn expect_map_frame(header: &Header) -> Result<(), Malformed> {
    match header.frame_id.as_str() {
        MAP => Ok(()),
        other => Err(Malformed::new(format!("the frame is {other:?}, and must be {MAP:?}"))),
    }
}
