//! A swarm's run, as the report page wants it.

use stalc_console::{Fact, SwarmReport, Tracks};
use stalc_grid::{Grid, Layout, Point};
use stalc_swarm::{Flow, Gaussian, Raster, Scenario, Summary, SwarmPlan};

/// The page blends linearly, so each geodesic is given in this many pieces.
const PIECES: u32 = 4;
const MOST_CELLS_A_SIDE: f64 = 4096.0;

pub(super) fn html(
    title: String,
    scenario: &Scenario,
    plan: &SwarmPlan,
    summary: &Summary,
    tracks: Tracks,
) -> String {
    let mut report = SwarmReport::new(title, plan.bounds, scenario.robot_radius, tracks);
    report.obstacles = scenario.polygons();
    report.blocked = scenario.raster.as_ref().map(|raster| upright(raster, plan.bounds));
    report.starts = plan.starts.iter().map(ellipse).collect();
    report.targets = plan.targets.iter().map(ellipse).collect();
    report.flows = plan.flows.iter().map(ellipses).collect();
    report.facts = facts(scenario, summary);
    report.html()
}

fn facts(scenario: &Scenario, summary: &Summary) -> Vec<Fact> {
    let shares: Vec<String> =
        summary.target_shares.iter().map(|share| format!("{:.0}%", share * 100.0)).collect();
    let mut facts = vec![
        Fact::new("Arrived", format!("{} of {}", summary.arrived, summary.robots)),
        Fact::new("Targets' shares", shares.join(", ")),
        Fact::new("Duration", format!("{:.0} s", summary.duration_s)),
        Fact::new("Mean path", format!("{:.1} m", summary.mean_path_m)),
        Fact::new("Risk", scenario.risk.to_string()),
        Fact::new("Mean clearance", format!("{:.2} m", summary.mean_clearance_m)),
        Fact::new("Least clearance", format!("{:.3} m", summary.least_clearance_m)),
    ];
    facts.extend(summary.least_gap_m.map(|gap_m| Fact::new("Least gap", format!("{gap_m:.3} m"))));
    facts
}

fn ellipse(gaussian: &Gaussian) -> stalc_console::Gaussian {
    stalc_console::Gaussian { mean: gaussian.mean, covariance_m2: gaussian.covariance_m2.into() }
}

fn ellipses(flow: &Flow) -> Vec<(f64, stalc_console::Gaussian)> {
    let pieces = flow.gaussians.windows(2).flat_map(|pair| {
        let [(from_s, from), (to_s, to)] = [pair[0], pair[1]];
        let shares = (0..PIECES).map(|piece| f64::from(piece) / f64::from(PIECES));
        shares.map(move |share| (from_s + (to_s - from_s) * share, from.towards(&to, share)))
    });
    pieces
        .chain(flow.gaussians.last().copied())
        .map(|(time_s, gaussian)| (time_s, ellipse(&gaussian)))
        .collect()
}

/// The raster on a grid that covers the bounds and is not turned.
fn upright(raster: &Raster, [low, high]: [Point; 2]) -> Grid<bool> {
    let cell_m = raster.blocked.layout().cell_m.max((high - low).max() / MOST_CELLS_A_SIDE);
    let cells = (high - low).map(|side_m| (side_m / cell_m).round().max(1.0) as usize);
    let layout = Layout { origin: low, ..Layout::new(cells.x, cells.y, cell_m) };
    Grid::from_fn(layout, |cell| raster.blocks(layout.centre(cell)))
}
