//! The pipeline from terrain to graph.

use std::ops::ControlFlow;
use std::sync::Arc;

use rayon::prelude::*;
use stalc_grid::{SettingError, Terrain};
use stalc_planner::{Problem, Scouts};

use crate::layers::{Layers, Memo};
use crate::network::Network;
use crate::overwatch::Watcher;
use crate::progress::Reporter;
use crate::site::{Role, Site};
use crate::situation::Situation;
use crate::uncertainty::exposure_spread;
use crate::{CoverGraph, Edge, GraphError, GraphRequest, Node, Progress, weights};

/// Makes graphs of one terrain, and keeps what the next request can use again.
///
/// While only the robots, the closures, the goals' numbers, `haste`, `overwatch_scale` or `scouts`
/// change, the field and the nodes stay as they are. Visibility is computed again only for
/// observers that have changed.
#[derive(Debug)]
pub struct GraphGenerator {
    terrain: Arc<Terrain>,
    layers: Layers,
    network: Memo<GraphRequest, Network>,
}

impl GraphGenerator {
    /// A generator that has computed nothing yet.
    pub fn new(terrain: Arc<Terrain>) -> Self {
        Self { terrain, layers: Layers::default(), network: Memo::default() }
    }

    /// The graph for a request.
    pub fn generate(&mut self, request: &GraphRequest) -> Result<CoverGraph, GraphError> {
        self.generate_with_progress(request, &|_| ControlFlow::Continue(()))
    }

    /// The same, with a callback that hears of progress, from any thread, and may stop the work.
    pub fn generate_with_progress(
        &mut self,
        request: &GraphRequest,
        progress: &(dyn Fn(Progress) -> ControlFlow<()> + Sync),
    ) -> Result<CoverGraph, GraphError> {
        request.validate()?;
        let (terrain, mut reporter) = (&*self.terrain, Reporter::new(progress));
        validate_terrain(terrain)?;
        let network = self.network.get(lasting_part(request), || {
            let layers = self.layers.field(terrain, request, &mut reporter)?;
            Network::new(terrain, layers, request, &mut reporter)
        })?;
        let field = network.field.clone();
        if request.goals.is_empty() {
            let (nodes, edges, lookouts) = Default::default();
            return Ok(CoverGraph { field, nodes, edges, lookouts, problem: Problem::default() });
        }

        reporter.begin("starts", 0.9)?;
        let situation = Situation::new(terrain, network, request, &reporter)?;
        reporter.begin("overwatch", 0.95)?;
        let lookouts =
            Watcher { terrain, field: &field, settings: &request.settings }.lookouts(&situation);
        let nodes = named(&situation.sites);
        let mut problem = weights::problem(&situation, &nodes, &lookouts, request);
        if request.scouts {
            let height_m = request.settings.robot_height_m;
            let spread =
                |edge: &Edge| exposure_spread(terrain, &field, &network.sights, height_m, edge);
            problem.edges.par_iter_mut().zip(&situation.edges).for_each(|(priced, edge)| {
                (priced.uncertainty_low, priced.uncertainty_high) = spread(edge);
            });
            problem.scouts = Some(Scouts::default());
        }
        reporter.begin("done", 1.0)?;
        Ok(CoverGraph { field, nodes, edges: situation.edges, lookouts, problem })
    }
}

fn validate_terrain(terrain: &Terrain) -> Result<(), SettingError> {
    let layout = terrain.layout();
    SettingError::check("terrain: number of cells", layout.cell_count(), 1..=1_000_000_000)?;
    SettingError::check("terrain: cell size", layout.cell_m, 0.001..=1e4)?;
    if terrain.surface_m.layout() == layout && terrain.obstacles.layout() == layout {
        return Ok(());
    }
    Err(SettingError::new("terrain", "its layers differ in size or place"))
}

/// The request without what may change while the network stays.
fn lasting_part(request: &GraphRequest) -> GraphRequest {
    let mut lasting =
        GraphRequest { robots: vec![], closures: vec![], scouts: false, ..request.clone() };
    lasting.goals.iter_mut().for_each(|goal| goal.robots = 0);
    (lasting.settings.haste, lasting.settings.overwatch_scale) = (0.0, 0.0);
    lasting
}

/// `start` and `goal`, numbered if there are several; `n1`... in cover; `t1`... if temporary.
fn named(sites: &[Site]) -> Vec<Node> {
    let stem = |site: &Site| match site.role {
        Role::Goal => "goal",
        Role::Start => "start",
        Role::Halt | Role::Reserve => "n",
        Role::Temporary => "t",
    };
    let node = |(i, site): (usize, &Site)| {
        let count = |sites: &[Site]| sites.iter().filter(|other| stem(other) == stem(site)).count();
        let id = match site.role {
            Role::Goal | Role::Start if count(sites) == 1 => stem(site).to_owned(),
            _ => format!("{}{}", stem(site), count(&sites[..=i])),
        };
        Node { id, at: site.at(), in_cover: site.in_cover }
    };
    sites.iter().enumerate().map(node).collect()
}
