//! The network as it stands now: with the robots attached, and without the closed edges.

use stalc_grid::{Path, Terrain};

use crate::closures::{is_closed, skirts_closure, with_closures};
use crate::links::{Link, add_needed};
use crate::network::Network;
use crate::progress::Reporter;
use crate::site::{Role, Site, gather};
use crate::territories::Territories;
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
        let field = with_closures(&network.field, request);
        let rejoined = |site: &Site| match request.closures.is_empty() {
            true => site.clone(),
            false => Site { entry: field.entry(site.at()).unwrap_or(site.entry.clone()), ..*site },
        };
        let mut sites: Vec<Site> = network.sites.iter().map(rejoined).collect();
        let starts = gather(terrain, &field, request, &mut sites, Role::Temporary)?;
        let edges =
            network.edges.iter().filter(|edge| !is_closed(edge, request)).cloned().collect();
        let mut situation = Self { sites, edges, starts, goals: network.goals.clone() };

        if situation.sites.len() > network.sites.len() || situation.is_divided() {
            let territories = Territories::new(&field, &situation.sites, reporter)?;
            situation.attach(&territories, network, &field, request);
            if situation.is_divided() {
                let links = territories.links(&field, &situation.sites, |_, _| true);
                situation.reconnect(links, &field, request);
            }
        }
        situation.check_goals(request)?;
        Ok(situation)
    }

    /// Joins the temporary sites to their neighbours, and to the ends of the edges that they are on.
    fn attach(
        &mut self,
        territories: &Territories,
        network: &Network,
        field: &Field,
        request: &GraphRequest,
    ) {
        let lasting = network.sites.len();
        let mut links = territories.links(field, &self.sites, |_, to| to >= lasting);
        for (index, site) in self.sites.iter().enumerate().skip(lasting) {
            links.extend(rest_of_edges(field, &network.edges, index, site));
        }
        links.retain(|Link { edge, .. }| {
            !is_closed(edge, request) && !skirts_closure(edge, field, request)
        });
        add_needed(&mut self.edges, links, &self.sites, &request.settings);
    }

    /// Each distinct pair of a robot's site and a goal's.
    pub(crate) fn pairs(&self) -> Vec<(usize, usize)> {
        let from = |&start: &usize| self.goals.iter().map(move |&goal| (start, goal));
        let mut pairs: Vec<_> = self.starts.iter().flat_map(from).collect();
        pairs.sort_unstable();
        pairs.dedup();
        pairs
    }

    fn is_divided(&self) -> bool {
        self.joined_pairs() < self.pairs().len()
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
