//! The network as it stands now: with the robots attached, and without the closed edges.

use std::sync::Arc;

use stalc_grid::{Path, Polygon, Terrain};

use crate::layers::without;
use crate::links::{Link, Territories, add_needed};
use crate::network::Network;
use crate::progress::Reporter;
use crate::site::{Role, Site, gather};
use crate::ways::components;
use crate::{Edge, Field, GraphError, GraphRequest};

/// Robots this near to an edge's path are on that edge.
const ON_EDGE_M: f64 = 5.0;

/// The nodes and edges of one request. The network's sites come first, in their own order.
pub(crate) struct Situation {
    pub(crate) sites: Vec<Site>,
    pub(crate) edges: Vec<Edge>,
    /// The index of each robot's site.
    pub(crate) starts: Vec<usize>,
    /// The index of each goal's site.
    pub(crate) goals: Vec<usize>,
}

impl Situation {
    pub(crate) fn new(
        terrain: &Terrain,
        network: &Network,
        request: &GraphRequest,
        reporter: &Reporter,
    ) -> Result<Self, GraphError> {
        let (field, settings) = (with_closures(&network.field, request), &request.settings);
        let rejoined = |site: &Site| match request.closures.is_empty() {
            true => site.clone(),
            false => Site { entry: field.entry(site.at()).unwrap_or(site.entry.clone()), ..*site },
        };
        let mut sites: Vec<Site> = network.sites.iter().map(rejoined).collect();
        let starts = gather(terrain, &field, request, &mut sites, Role::Temporary)?;
        let is_open =
            |edge: &&Edge| !passes_closure(&edge.path, request, settings.closure_radius_m);
        let edges = network.edges.iter().filter(is_open).cloned().collect();
        let mut situation = Self { sites, edges, starts, goals: network.goals.clone() };

        let lasting = network.sites.len();
        if situation.sites.len() > lasting || situation.joined_pairs() < situation.pairs().len() {
            let territories = Territories::new(&field, &situation.sites, reporter)?;
            let mut links = territories.links(&field, &situation.sites, |_, to| to >= lasting);
            links.extend((lasting..situation.sites.len()).flat_map(|site| {
                rest_of_edges(&field, &network.edges, site, &situation.sites[site])
            }));
            links.retain(|link| {
                is_open(&&link.edge) && !skirts_closure(&link.edge, &field, request)
            });
            add_needed(
                &mut situation.edges,
                links,
                settings.detour_per_exposure_m,
                settings.max_edge_m,
            );
            if situation.joined_pairs() < situation.pairs().len() {
                let links = territories.links(&field, &situation.sites, |_, _| true);
                situation.reconnect(links, &field, request);
            }
        }
        situation.check_goals(request)?;
        Ok(situation)
    }

    /// Each distinct pair of a robot's site and a goal's.
    pub(crate) fn pairs(&self) -> Vec<(usize, usize)> {
        let from = |&start: &usize| self.goals.iter().map(move |&goal| (start, goal));
        let mut pairs: Vec<_> = self.starts.iter().flat_map(from).collect();
        pairs.sort_unstable();
        pairs.dedup();
        pairs
    }

    fn joined_pairs(&self) -> usize {
        let components = components(&self.edges, self.sites.len());
        self.pairs().into_iter().filter(|&(from, to)| components.equiv(from, to)).count()
    }

    /// Adds the fewest links that join robots to goals again; round a closure only as a last resort.
    fn reconnect(&mut self, mut links: Vec<Link>, field: &Field, request: &GraphRequest) {
        let weight = request.settings.detour_per_exposure_m;
        links.sort_by_cached_key(|Link { edge, .. }| {
            (skirts_closure(edge, field, request), edge.cost_m(weight).to_bits())
        });
        let open = self.edges.len();
        let mut components = components(&self.edges, self.sites.len());
        self.edges.extend(
            links
                .into_iter()
                .map(|link| link.edge)
                .filter(|edge| components.union(edge.from, edge.to)),
        );
        let joined = self.joined_pairs();
        for added in (open..self.edges.len()).rev() {
            let edge = self.edges.remove(added);
            if self.joined_pairs() < joined {
                self.edges.insert(added, edge);
            }
        }
    }

    /// Fails for the first goal whose part of the graph holds too few robots.
    fn check_goals(&self, request: &GraphRequest) -> Result<(), GraphError> {
        let components = components(&self.edges, self.sites.len());
        for (goal, &site) in self.goals.iter().enumerate() {
            let is_joined = |other: usize| components.equiv(other, site);
            let rivals =
                request.goals.iter().zip(&self.goals).filter(|&(_, &other)| is_joined(other));
            let needed: usize = rivals.map(|(goal, _)| goal.robots).sum();
            let cut_off =
                request.robots.iter().zip(&self.starts).filter(|&(_, &at)| !is_joined(at));
            let robots: Vec<String> = cut_off.map(|(robot, _)| robot.name.clone()).collect();
            if request.robots.len() - robots.len() < needed {
                let crate::Goal { at: place, robots: needed } = request.goals[goal];
                return Err(GraphError::GoalCutOff { goal, place, needed, robots });
            }
        }
        Ok(())
    }
}

/// The field on which paths keep `closure_radius_m` from each closure.
fn with_closures(field: &Arc<Field>, request: &GraphRequest) -> Arc<Field> {
    if request.closures.is_empty() {
        return field.clone();
    }
    let radius_m = (request.settings.closure_radius_m - field.rules.min_clearance_m).max(0.0) + 0.1;
    let discs: Vec<_> = request.closures.iter().map(|&at| Polygon::around(at, radius_m)).collect();
    let (clearance, bare) = (without(&field.clearance, &discs), field.terrain_clearance.clone());
    Arc::new(Field::new(
        field.visibility.clone(),
        clearance,
        bare,
        field.regions.clone(),
        field.rules,
    ))
}

fn passes_closure(path: &Path, request: &GraphRequest, within_m: f64) -> bool {
    request.closures.iter().any(|&closure| path.distance_m(closure) < within_m)
}

/// Whether the edge only steps round a closure, which is not what the operator had in mind.
fn skirts_closure(edge: &Edge, field: &Field, request: &GraphRequest) -> bool {
    let near_m = 2.0 * request.settings.closure_radius_m + field.layout().cell_m;
    request.closures.iter().any(|&closure| {
        let ends_m = [edge.path.start(), edge.path.end()].map(|end| (end - closure).norm());
        edge.path.distance_m(closure) < near_m.min(ends_m[0].min(ends_m[1]) - 0.5)
    })
}

/// The links from a site in mid-edge along that edge, to both of its ends.
fn rest_of_edges(field: &Field, edges: &[Edge], index: usize, site: &Site) -> Vec<Link> {
    let rest = |path: &Path, end: usize| {
        let foot = path.project(site.at(), 0.0..=path.length_m());
        let rest = path.slice(foot.along_m + 2.0 * foot.off_m + 1.0, f64::INFINITY);
        let can_join =
            field.clearance.is_clear(site.at(), rest.start(), field.rules.min_clearance_m);
        let mut path = Path::at(site.at());
        path.extend(rest.points().iter().copied());
        can_join.then(|| Link { edge: Edge::along(field, index, end, path), on_route: true })
    };
    let near = edges.iter().filter(|edge| edge.path.distance_m(site.at()) < ON_EDGE_M);
    near.flat_map(|edge| [rest(&edge.path, edge.to), rest(&edge.path.reversed(), edge.from)])
        .flatten()
        .collect()
}
