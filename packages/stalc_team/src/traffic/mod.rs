//! Who drives where, and who gives way.
//!
//! The trips of one stage are first put in an order in which they could be driven one robot at a
//! time, with all the others standing still ([`sequence`]). They are then driven all at once under
//! one rule: a robot enters ground that an earlier move uses only after that move has passed it
//! ([`reserve`]). The earliest unfinished move never waits, so there is no deadlock; and a late or
//! lost report only makes a robot wait longer, so there is no collision. Lines, merges and turns at
//! a narrow street all follow from the rule.

mod disc;
mod lattice;
mod making_way;
mod parking;
mod reservation;
mod room;
mod router;
mod sequence;
mod site;
#[cfg(test)]
mod tests;
mod trip;
mod yard;

pub(crate) use disc::Disc;
pub(crate) use parking::Berth;
pub(crate) use reservation::{Track, reserve};
pub(crate) use sequence::{Jam, sequence};
pub(crate) use site::Site;
pub(crate) use trip::Trip;
