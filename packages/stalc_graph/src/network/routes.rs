//! The best ways over the ground from the starts to the goals, before there is a graph.

use std::ops::Range;

use stalc_grid::SearchTree;

use crate::field::exposure_per_m;
use crate::links::HASTY_SHARE;
use crate::progress::{Reporter, stop_if};
use crate::site::{Role, Site};
use crate::{Field, GraphError};

/// A hasty route is of interest if it is at most this share of the careful one's length.
const SHORTCUT_SHARE: f64 = 0.9;

/// Neighbouring cells from a start to a goal, with the running totals at each.
pub(super) struct Route {
    pub(super) cells: Vec<usize>,
    pub(super) along_m: Vec<f64>,
    exposures: Vec<f64>,
}

impl Route {
    fn new(field: &Field, cells: Vec<usize>) -> Self {
        let (mut along_m, mut exposures) = (vec![0.0], vec![0.0]);
        for (i, step) in cells.windows(2).enumerate() {
            let length_m = (field.roads().place(step[1]) - field.roads().place(step[0])).norm();
            let per_m = |cell: usize| f64::from(exposure_per_m(field.visibility.values()[cell]));
            along_m.push(along_m[i] + length_m);
            exposures.push(exposures[i] + length_m * (per_m(step[0]) + per_m(step[1])) / 2.0);
        }
        Self { cells, along_m, exposures }
    }

    pub(super) fn length_m(&self) -> f64 {
        self.along_m[self.along_m.len() - 1]
    }

    /// The distance between two positions on the route.
    pub(super) fn distance_m(&self, a: usize, b: usize) -> f64 {
        (self.along_m[a] - self.along_m[b]).abs()
    }

    /// The exposure between two positions on the route.
    pub(super) fn exposure(&self, a: usize, b: usize) -> f64 {
        (self.exposures[a] - self.exposures[b]).abs()
    }

    /// The stretches between places where the team can halt, as the positions of their two ends.
    pub(super) fn gaps(&self, can_halt: impl Fn(usize) -> bool) -> Vec<Range<usize>> {
        let last = self.cells.len() - 1;
        let ends: Vec<usize> =
            (0..=last).filter(|&i| i == 0 || i == last || can_halt(self.cells[i])).collect();
        ends.windows(2).filter(|pair| pair[1] > pair[0] + 1).map(|pair| pair[0]..pair[1]).collect()
    }
}

/// The routes, and what it costs to go from a start to a goal by way of any other cell.
pub(super) struct Survey {
    /// To each goal from its nearest start, and from each start to its nearest goal.
    pub(super) careful: Vec<Route>,
    /// Shorter and more exposed ways to the goals.
    pub(super) hasty: Vec<Route>,
    from_starts: SearchTree,
    from_goals: SearchTree,
    cell_m: f64,
}

impl Survey {
    pub(super) fn new(
        field: &Field,
        sites: &[Site],
        reporter: &Reporter,
    ) -> Result<Self, GraphError> {
        let cells = |role| -> Vec<usize> {
            sites.iter().filter(|site| site.role == role).map(|site| site.entry.cell).collect()
        };
        let (starts, goals, roads) = (cells(Role::Start), cells(Role::Goal), field.roads());
        // Goes on until the targets are reached and the cost is `beyond` times that of the last.
        let search = |sources: &[usize], targets: &[usize], share: f32, beyond: f32| {
            let (mut missing, mut limit) = (targets.len(), 0.0);
            let cost = |cell| 1.0 + share * (roads.cost(cell) - 1.0);
            roads.lattice().search(sources, cost, |reached| {
                if missing > 0 && targets.contains(&reached.index) {
                    (missing, limit) = (missing - 1, beyond * reached.cost);
                }
                reporter.poll(reached.index)?;
                stop_if(missing == 0 && reached.cost >= limit)
            })
        };
        let (from_starts, (from_goals, in_haste)) = rayon::join(
            || search(&starts, &goals, 1.0, 1.2),
            || {
                rayon::join(
                    || search(&goals, &starts, 1.0, 1.2),
                    || search(&starts, &goals, HASTY_SHARE as f32, 1.0),
                )
            },
        );
        reporter.go_on()?;

        let route = |cells: Vec<usize>| (cells.len() > 1).then(|| Route::new(field, cells));
        let (mut careful, mut hasty) = (Vec::new(), Vec::new());
        for &goal in &goals {
            let Some(best) = route(from_starts.way_to(goal)) else { continue };
            let is_shortcut = |route: &Route| route.length_m() < SHORTCUT_SHARE * best.length_m();
            hasty.extend(route(in_haste.way_to(goal)).filter(is_shortcut));
            careful.push(best);
        }
        for &start in &starts {
            if careful.iter().all(|route| route.cells[0] != start) {
                careful.extend(route(from_goals.way_to(start).into_iter().rev().collect()));
            }
        }
        Ok(Self { careful, hasty, from_starts, from_goals, cell_m: field.layout().cell_m })
    }

    /// The cost from the nearest start to the cell.
    pub(super) fn cost_to_m(&self, cell: usize) -> Option<f64> {
        Some(f64::from(self.from_starts.cost(cell)?) * self.cell_m)
    }

    /// The cost from a start to a goal by way of the cell.
    pub(super) fn cost_via_m(&self, cell: usize) -> Option<f64> {
        Some(self.cost_to_m(cell)? + f64::from(self.from_goals.cost(cell)?) * self.cell_m)
    }
}
