//! The nodes and edges that last from one request to the next.

mod halts;
mod placer;
mod reserves;
mod routes;

use std::sync::Arc;

use stalc_grid::Terrain;

pub(crate) use self::halts::MIN_CROSSING_EXPOSURE;
use self::placer::Placer;
use self::routes::Survey;
use crate::cover::{Room, patches};
use crate::layers::Sight;
use crate::links::{Link, add_needed};
use crate::progress::Reporter;
use crate::site::{Role, Site, gather, goal_sites};
use crate::territories::Territories;
use crate::{Edge, Field, GraphError, GraphRequest};

/// All of a graph that does not depend on where the robots are now, on closures, or on weights.
#[derive(Debug)]
pub(crate) struct Network {
    pub(crate) field: Arc<Field>,
    pub(crate) sights: Vec<Arc<Sight>>,
    pub(crate) sites: Vec<Site>,
    pub(crate) edges: Vec<Edge>,
    /// The index of each goal's site.
    pub(crate) goals: Vec<usize>,
}

impl Network {
    pub(crate) fn new(
        terrain: &Terrain,
        (mut field, sights): (Field, Vec<Arc<Sight>>),
        request: &GraphRequest,
        reporter: &mut Reporter,
    ) -> Result<Self, GraphError> {
        let settings = &request.settings;
        reporter.begin("cover", 0.4)?;
        field.regions = patches(&field, settings.min_region_m2);
        let (mut sites, goals) = goal_sites(terrain, &field, request)?;
        let mut edges = Vec::new();
        if !goals.is_empty() {
            gather(terrain, &field, request, &mut sites, Role::Start)?;
            reporter.begin("nodes", 0.5)?;
            let mut links = place_nodes(&field, request, &mut sites, reporter)?;

            reporter.begin("edges", 0.75)?;
            let territories = Territories::new(&field, &sites, reporter)?;
            links.extend(territories.links(&field, &sites, |_, _| true));
            add_needed(&mut edges, links, &sites, settings);
            reserves::drop_idle(&mut sites, &mut edges, settings.detour_per_exposure_m);
            for (region, &owner) in field.regions.values_mut().iter_mut().zip(&territories.owners) {
                *region = if *region > 0 { owner } else { 0 };
            }
        }
        Ok(Self { field: Arc::new(field), sights, sites, edges, goals })
    }
}

/// Adds the sites in cover to those of the starts and goals, and returns the routes' legs.
fn place_nodes(
    field: &Field,
    request: &GraphRequest,
    sites: &mut Vec<Site>,
    reporter: &Reporter,
) -> Result<Vec<Link>, GraphError> {
    let (settings, given) = (&request.settings, sites.len());
    let survey = Survey::new(field, sites, reporter)?;
    let room = Room::new(&field.regions, request.robots.len(), settings);
    let most_sites = given + settings.node_budget;
    let mut placer = Placer { field, room: &room, sites: std::mem::take(sites), most_sites };

    let mut stops: Vec<_> =
        survey.careful.iter().map(|route| placer.halt_along(route, settings.max_edge_m)).collect();
    for start in 0..given {
        if placer.sites[start].is_exposed_start() && room.fits_anywhere() {
            placer.shelter(start);
        }
    }
    stops.extend(survey.hasty.iter().map(|route| placer.halt_along(route, settings.max_edge_m)));
    placer.add_reserves(&survey);

    // So that the nodes' numbers rise on the way to the goal.
    let cost_m = |site: &Site| survey.cost_to_m(site.entry.cell).unwrap_or(f64::INFINITY);
    placer.sites[given..].sort_by(|a, b| cost_m(a).total_cmp(&cost_m(b)));
    let routes = survey.careful.iter().chain(&survey.hasty).zip(stops);
    let legs = routes.flat_map(|(route, stops)| placer.legs(route, stops)).collect();
    *sites = placer.sites;
    Ok(legs)
}
