//! The qualities of service that the nodes use.

use r2r::QosProfile;

/// Only the newest message matters, and a lost one is not sent again. As a subscription, this
/// hears reliable and best-effort publishers alike.
pub fn newest() -> QosProfile {
    QosProfile::default().keep_last(1).best_effort()
}

/// As [`newest`], where a brief message or one of several publishers must not be overwritten.
pub fn recent() -> QosProfile {
    QosProfile::default().keep_last(100).best_effort()
}

/// The newest message is sent until it arrives.
pub fn reliable() -> QosProfile {
    QosProfile::default().keep_last(1).reliable()
}

/// As [`reliable`], where each message counts.
pub fn every_one() -> QosProfile {
    reliable().keep_last(100)
}

/// As [`reliable`], and also to those who subscribe later.
pub fn latched() -> QosProfile {
    reliable().transient_local()
}
