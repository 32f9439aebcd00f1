//! The ground that one robot may use while its team-mates stand still.

use stalc_grid::{Clearance, Grid, Path, Point, Polygon, Terrain, Vector};

/// How finely lines are checked.
const CHECK_STEP_M: f64 = 0.25;

/// The maps and distances that traffic is planned with.
#[derive(Clone, Copy)]
pub(crate) struct Site<'a> {
    pub(crate) terrain: &'a Terrain,
    pub(crate) clearance: &'a Clearance,
    /// The same without the keep-outs, which a robot may drive out of.
    pub(crate) terrain_clearance: &'a Clearance,
    pub(crate) visibility: &'a Grid<f32>,
    /// The radius that a robot sweeps when it turns on the spot.
    pub(crate) robot_radius_m: f64,
    /// The least distance between two robots' centres.
    pub(crate) separation_m: f64,
    pub(crate) sensor_height_m: f64,
    pub(crate) robot_height_m: f64,
}

impl Site<'_> {
    /// The chance of being seen at a point.
    pub(crate) fn seen_chance(&self, point: Point) -> f64 {
        self.visibility.at(point).map_or(0.0, |&chance| f64::from(chance))
    }

    pub(crate) fn exposure_per_m(&self, point: Point) -> f64 {
        -(1.0 - self.seen_chance(point).min(0.99)).ln()
    }

    pub(crate) fn exposure(&self, from: Point, to: Point) -> f64 {
        let (sum, count) = line(from, to).fold((0.0, 0.0), |(sum, count), point| {
            (sum + self.exposure_per_m(point), count + 1.0)
        });
        sum / count * (to - from).norm()
    }

    pub(crate) fn path_exposure(&self, path: &Path) -> f64 {
        path.points().windows(2).map(|pair| self.exposure(pair[0], pair[1])).sum()
    }

    /// The clearance that a path needs.
    pub(crate) fn least_clearance_m(&self) -> f64 {
        self.robot_radius_m + 0.05
    }

    /// The clearance beyond which more is not worth a longer way: on a slope, a skid-steer robot
    /// creeps by about a metre as it turns round.
    pub(crate) fn ample_clearance_m(&self) -> f64 {
        self.robot_radius_m + 1.1
    }

    /// The clearance of a point, up to what is ample.
    pub(crate) fn clearance_m(&self, point: Point) -> f64 {
        self.clearance.at_m(point, self.ample_clearance_m())
    }

    /// How far a robot inside a keep-out may have to drive to be out of it.
    fn way_out_m(&self, from: Point) -> f64 {
        let (layout, at_centres_m) = (self.clearance.layout(), self.clearance.at_centres_m());
        let has_room_within = |reach_m: &f64| {
            let mut near = layout
                .cells_between(from - Vector::repeat(*reach_m), from + Vector::repeat(*reach_m));
            near.any(|cell| f64::from(at_centres_m[cell]) >= self.least_clearance_m())
        };
        (1..10)
            .map(|doublings| f64::from(1 << doublings))
            .find(has_room_within)
            .map_or(0.0, |reach_m| 2.0 * reach_m)
    }
}

/// Ground that a robot's centre must stay out of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Disc {
    pub(crate) centre: Point,
    pub(crate) radius_m: f64,
}

impl Disc {
    pub(crate) fn contains(&self, point: Point) -> bool {
        (point - self.centre).norm_squared() < self.radius_m * self.radius_m
    }

    pub(crate) fn grown(self, by_m: f64) -> Self {
        Self { radius_m: self.radius_m + by_m, ..self }
    }

    pub(crate) fn polygon(&self) -> Polygon {
        Polygon::around(self.centre, self.radius_m)
    }
}

/// Free space, as seen by a robot that starts at a given point. A robot that starts too near a
/// wall or a team-mate may leave, but not get nearer.
pub(crate) struct Room<'a> {
    pub(crate) site: Site<'a>,
    pub(crate) start: Point,
    start_clearance_m: f64,
    start_terrain_clearance_m: f64,
    way_out_m: f64,
    /// From west to east.
    discs: Vec<Disc>,
    widest_m: f64,
}

impl<'a> Room<'a> {
    pub(crate) fn new(site: Site<'a>, start: Point, discs: impl Iterator<Item = Disc>) -> Self {
        let leaving_room = |disc: Disc| Disc {
            radius_m: disc.radius_m.min((start - disc.centre).norm() - 0.02).max(0.0),
            ..disc
        };
        let mut discs: Vec<Disc> = discs.map(leaving_room).collect();
        discs.sort_by(|a, b| a.centre.x.total_cmp(&b.centre.x));
        let widest_m = discs.iter().map(|disc| disc.radius_m).fold(0.0, f64::max);
        let start_clearance_m = site.clearance_m(start);
        let start_terrain_clearance_m =
            site.terrain_clearance.at_m(start, site.least_clearance_m());
        let is_kept_out = start_clearance_m == 0.0 && start_terrain_clearance_m > 0.0;
        let way_out_m = if is_kept_out { site.way_out_m(start) } else { 0.0 };
        Self {
            site,
            start,
            start_clearance_m,
            start_terrain_clearance_m,
            way_out_m,
            discs,
            widest_m,
        }
    }

    /// Whether the point is more than `margin_m` outside every disc.
    pub(crate) fn is_vacant(&self, point: Point, margin_m: f64) -> bool {
        let reach_m = self.widest_m + margin_m;
        let first = self.discs.partition_point(|disc| disc.centre.x < point.x - reach_m);
        let mut near =
            self.discs[first..].iter().take_while(|disc| disc.centre.x < point.x + reach_m);
        !near.any(|disc| disc.grown(margin_m).contains(point))
    }

    /// The clearance of a point where the robot may be.
    pub(crate) fn clearance_if_free_m(&self, point: Point) -> Option<f64> {
        let clearance_m = self.site.clearance_m(point);
        let fits =
            clearance_m >= self.site.least_clearance_m() || self.is_leaving(point, clearance_m);
        (fits && self.is_vacant(point, 0.0)).then_some(clearance_m)
    }

    /// Whether a tight point is no worse than the start, and near enough to be on the way out.
    fn is_leaving(&self, point: Point, clearance_m: f64) -> bool {
        const LEVEL_FOR_M: f64 = 2.0;
        const GAIN_PER_M: f64 = 0.3;
        let least_m = self.site.least_clearance_m();
        let needed_m = |at_start_m: f64, driven_m: f64| {
            least_m.min(at_start_m - 0.02 + GAIN_PER_M * (driven_m - LEVEL_FOR_M).max(0.0))
        };
        let driven_m = (point - self.start).norm();
        clearance_m >= needed_m(self.start_clearance_m, driven_m - self.way_out_m)
            && self.site.terrain_clearance.at_m(point, least_m)
                >= needed_m(self.start_terrain_clearance_m, driven_m)
    }

    /// The least clearance along a line that is free.
    pub(crate) fn clearance_if_free_along_m(&self, from: Point, to: Point) -> Option<f64> {
        line(from, to).try_fold(f64::INFINITY, |least_m, point| {
            Some(least_m.min(self.clearance_if_free_m(point)?))
        })
    }

    /// The stretches of a path, between two distances along it, that meet no disc. Each ends
    /// `slack_m` short of a disc, which leaves room to swerve.
    pub(crate) fn vacant_stretches(
        &self,
        path: &Path,
        (from_m, to_m): (f64, f64),
        slack_m: f64,
    ) -> Vec<(f64, f64)> {
        let mut stretches = Vec::new();
        let mut start_m = from_m;
        for (along_m, point) in path.slice(from_m, to_m).samples(CHECK_STEP_M) {
            if !self.is_vacant(point, 0.0) {
                stretches.push((start_m, from_m + along_m - slack_m));
                start_m = from_m + along_m + slack_m;
            }
        }
        stretches.push((start_m, to_m));
        stretches.retain(|(start_m, end_m)| start_m < end_m);
        stretches
    }
}

/// Closely spaced points of a line, both ends included.
fn line(from: Point, to: Point) -> impl Iterator<Item = Point> {
    let steps = ((to - from).norm() / CHECK_STEP_M).ceil().max(1.0);
    (0..=steps as usize).map(move |step| from + (to - from) * (step as f64 / steps))
}
