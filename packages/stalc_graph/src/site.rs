//! Nodes while they are being made, and the robots that start from them.

use stalc_grid::{Point, Terrain};

use crate::field::Entry;
use crate::layers::blockage;
use crate::{Field, GraphError, GraphRequest};

/// A goal that is too tight, or just inside a keep-out, is moved by at most this much.
const GOAL_SHIFT_M: f64 = 5.0;

/// Why a node is where it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Goal,
    /// Robots stood here when the network was made.
    Start,
    /// A halt on a route, a refuge for an exposed start, or a place with a view.
    Halt,
    /// Cover off the routes, for when they are closed.
    Reserve,
    /// Robots stand here now.
    Temporary,
}

/// The place of a node.
#[derive(Clone, Debug)]
pub(crate) struct Site {
    pub(crate) entry: Entry,
    pub(crate) role: Role,
    pub(crate) in_cover: bool,
}

impl Site {
    pub(crate) fn new(field: &Field, entry: Entry, role: Role) -> Self {
        Self { in_cover: field.in_cover(entry.at()), entry, role }
    }

    pub(crate) fn at(&self) -> Point {
        self.entry.at()
    }

    /// Whether robots should not linger here.
    pub(crate) fn is_exposed_start(&self) -> bool {
        !self.in_cover && self.role != Role::Goal
    }
}

/// The goals' sites, and the index of each goal's site. Goals in one cell share a site.
pub(crate) fn goal_sites(
    terrain: &Terrain,
    field: &Field,
    request: &GraphRequest,
) -> Result<(Vec<Site>, Vec<usize>), GraphError> {
    let (mut sites, mut indices) = (Vec::<Site>::new(), Vec::new());
    for (goal, place) in request.goals.iter().map(|goal| goal.at).enumerate() {
        let clear = field.entry(place).map(|entry| field.first_clear(&entry));
        let Some((entry, _)) = clear.filter(|&(_, shift_m)| shift_m <= GOAL_SHIFT_M) else {
            let cause = blockage(terrain, field, place);
            return Err(GraphError::GoalBlocked { goal, place, cause });
        };
        let known = sites.iter().position(|site| site.entry.cell == entry.cell);
        indices.push(known.unwrap_or_else(|| {
            sites.push(Site::new(field, entry, Role::Goal));
            sites.len() - 1
        }));
    }
    Ok((sites, indices))
}

/// Gives each robot the index of the site that it starts from, and adds sites where none is near.
pub(crate) fn gather(
    terrain: &Terrain,
    field: &Field,
    request: &GraphRequest,
    sites: &mut Vec<Site>,
    new_role: Role,
) -> Result<Vec<usize>, GraphError> {
    let own_sites = robot_sites(terrain, field, request, new_role)?;
    let places: Vec<Site> = sites.iter().chain(&own_sites).cloned().collect();
    let settings = &request.settings;
    let team_m = settings.parking_spacing_m * (own_sites.len() as f64).sqrt();
    let distances_from = |robot: &Site| -> Vec<Option<f64>> {
        let mut near = field.roads().within(robot.entry.cell, settings.gather_radius_m.max(team_m));
        near.sort_by_key(|&(cell, _)| cell);
        let find = |place: &Site| near.binary_search_by_key(&place.entry.cell, |&(cell, _)| cell);
        places.iter().map(|place| find(place).ok().map(|i| near[i].1)).collect()
    };
    let distances_m: Vec<_> = own_sites.iter().map(distances_from).collect();

    let known = sites.len();
    let nearest_goal = |distances_m: &Vec<Option<f64>>| {
        let goals = (0..known).filter(|&site| places[site].role == Role::Goal);
        let near = goals.filter_map(|site| Some((site, distances_m[site]?)));
        near.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(site, _)| site)
    };
    let mut starts: Vec<Option<usize>> = distances_m.iter().map(nearest_goal).collect();
    while starts.contains(&None) {
        // The place that most of the others are near; a known one, in cover, and central if it can be.
        let merit = |place: usize| {
            let waiting = distances_m.iter().zip(&starts).filter(|(_, start)| start.is_none());
            let near_m: Vec<f64> =
                waiting.filter_map(|(distances_m, _)| distances_m[place]).collect();
            let total_mm = (near_m.iter().sum::<f64>() * 1e3) as i64;
            (near_m.len(), place < known, places[place].in_cover, -total_mm)
        };
        let place = (0..places.len()).max_by_key(|&place| merit(place)).unwrap_or_default();
        if place >= known {
            sites.push(places[place].clone());
        }
        let site = if place < known { place } else { sites.len() - 1 };
        for (start, distances_m) in starts.iter_mut().zip(&distances_m) {
            *start = start.or(distances_m[place].map(|_| site));
        }
    }
    Ok(starts.into_iter().flatten().collect())
}

/// For each robot, the nearest place at which it has full clearance.
fn robot_sites(
    terrain: &Terrain,
    field: &Field,
    request: &GraphRequest,
    role: Role,
) -> Result<Vec<Site>, GraphError> {
    let site = |robot: &crate::Start| match field.entry(robot.at) {
        Some(entry) => Ok(Site::new(field, field.first_clear(&entry).0, role)),
        None => Err(GraphError::StartBlocked {
            robot: robot.name.clone(),
            place: robot.at,
            cause: blockage(terrain, field, robot.at),
        }),
    };
    request.robots.iter().map(site).collect()
}
