//! One robot's way: onto a guide path, along it, round whoever stands on it, and off to a spot.

use stalc_grid::{Path, Point, Projection};

use super::lattice::Lattice;
use super::room::Room;
use super::site::Site;

/// How much longer than the straight line a way round may be.
const DETOUR_M: f64 = 50.0;
/// How far before a standing robot the guide is left.
const SWERVE_M: f64 = 3.0;
/// How many stretches of a guide may turn out to be walled in by standing robots.
const MOST_SKIPPED: usize = 2;

/// The way from the room's start to a spot. The guide itself is trusted to be drivable.
pub(super) fn route(room: &Room, guide: &Path, spot: Point) -> Option<Path> {
    let join = nearest_in_sight(&room.site, guide, room.start, 0.0);
    let leave = nearest_in_sight(&room.site, guide, spot, join.along_m);
    let on_guide_m = (join.along_m + ramp_m(join), leave.along_m - ramp_m(leave));

    let mut path = Path::at(room.start);
    let mut skipped = 0;
    for (from_m, to_m) in room.vacant_stretches(guide, on_guide_m, SWERVE_M) {
        if let Some(link) = connect(room, path.end(), guide.point_at(from_m)) {
            path.extend(link.points().iter().chain(guide.slice(from_m, to_m).points()).copied());
        } else if skipped == MOST_SKIPPED {
            return None;
        } else {
            skipped += 1;
        }
    }
    path.extend(connect(room, path.end(), spot)?.points().iter().copied());
    Some(path)
}

/// How far a robot at this point has to go to the guide's end.
pub(super) fn distance_left_m(site: &Site, guide: &Path, from: Point) -> f64 {
    let join = nearest_in_sight(site, guide, from, 0.0);
    (guide.point_at(join.along_m + 2.0 * SWERVE_M) - from).norm() + guide.length_m() - join.along_m
}

/// The length of guide that is skipped, so that it is joined or left at a shallow angle.
fn ramp_m(foot: Projection) -> f64 {
    (2.0 * foot.off_m).min(10.0)
}

/// The guide's nearest point beyond `from_m`, if possible one that is not behind a wall.
fn nearest_in_sight(site: &Site, guide: &Path, point: Point, from_m: f64) -> Projection {
    const LOOK_M: f64 = 30.0;
    let nearest = guide.project(point, from_m..=guide.length_m());
    let in_sight =
        |foot: &Projection| site.field.clearance.is_clear(point, guide.point_at(foot.along_m), 0.1);
    if nearest.off_m < site.robot_radius_m || in_sight(&nearest) {
        return nearest;
    }
    guide
        .samples(1.0)
        .map(|(along_m, sample)| Projection { along_m, off_m: (sample - point).norm() })
        .filter(|foot| foot.along_m >= from_m && foot.off_m < LOOK_M && in_sight(foot))
        .min_by(|a, b| a.off_m.total_cmp(&b.off_m))
        .unwrap_or(nearest)
}

/// A straight line where that is roomy and hidden, else the result of a search.
fn connect(room: &Room, from: Point, to: Point) -> Option<Path> {
    const HIDDEN_EXPOSURE: f64 = 0.2;
    let length_m = (to - from).norm();
    let site = &room.site;
    let ends_m = site.clearance_m(from).min(site.clearance_m(to));
    let roomy =
        room.clearance_if_free_along_m(from, to).is_some_and(|line_m| line_m >= ends_m - 0.1);
    if length_m < 0.3 || (roomy && site.exposure(from, to) < HIDDEN_EXPOSURE) {
        return Path::through([from, to]);
    }
    Lattice::new(room).search(from, to, DETOUR_M)
}
