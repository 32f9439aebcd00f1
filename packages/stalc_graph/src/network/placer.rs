//! The growing set of sites, and what makes a good one.

use stalc_grid::Point;

use crate::Field;
use crate::cover::Room;
use crate::field::Entry;
use crate::progress::stop_if;
use crate::site::{Role, Site};

/// Room for this many teams is as good as any.
const AMPLE_ROOM: f64 = 2.0;

/// Halts in the same cover are at least this far apart.
pub(super) const SEPARATION_M: f64 = 25.0;

/// Places nodes until there are `most_sites`.
pub(super) struct Placer<'a> {
    pub(super) field: &'a Field,
    pub(super) room: &'a Room,
    pub(super) sites: Vec<Site>,
    pub(super) most_sites: usize,
}

impl Placer<'_> {
    /// Places a node in the nearest cover to an exposed start, unless there is one.
    pub(super) fn shelter(&mut self, start: usize) {
        let mut nearest = None;
        self.field.roads().search(&[self.sites[start].entry.cell], |reached| {
            nearest = self.room.fits(reached.index).then_some(reached.index);
            stop_if(nearest.is_some())
        });
        let is_free =
            |&cell: &usize| !self.has_cover_near(self.field.roads().place(cell), SEPARATION_M);
        if let Some(cell) = nearest.filter(is_free) {
            self.add(cell, Role::Halt);
        }
    }

    /// Adds a site if the budget allows, and says whether it did.
    pub(super) fn add(&mut self, cell: usize, role: Role) -> bool {
        let is_new = self.site_at(cell).is_none();
        let adds = is_new && self.sites.len() < self.most_sites;
        if adds {
            self.sites.push(Site::new(self.field, Entry::on(self.field.roads(), cell), role));
        }
        adds
    }

    /// From 0 to 1, how good a place the cell is to wait in: roomy, and not seen at all.
    pub(super) fn merit(&self, cell: usize) -> f64 {
        let seen =
            f64::from(self.field.visibility.values()[cell]) / self.field.rules.cover_threshold;
        self.room.spare(cell).min(AMPLE_ROOM) / AMPLE_ROOM * (1.0 - seen / 2.0)
    }

    fn has_cover_near(&self, point: Point, reach_m: f64) -> bool {
        self.sites.iter().any(|site| site.in_cover && (site.at() - point).norm() < reach_m)
    }

    pub(super) fn site_at(&self, cell: usize) -> Option<usize> {
        self.sites.iter().position(|site| site.entry.cell == cell)
    }
}
