//! A scenario file, with the map or the mission that it names.

use std::path::Path;

use stalc_files::{Document, InputError};
use stalc_grid::Pose;
use stalc_mission::Mission;
use stalc_swarm::{Raster, Scenario};
use stalc_team::Tuning;

use crate::commands::tasks::GridMap;

pub(super) fn read(path: &Path) -> Result<(Document, Scenario), InputError> {
    let document = Document::open(path)?;
    document.check_version(1)?;
    let mut scenario: Scenario = document.parse()?;
    let beside = |named: &Path| path.with_file_name("").join(named);
    match (scenario.map.as_deref().map(beside), scenario.mission.as_deref().map(beside)) {
        (Some(_), Some(_)) => {
            return Err(document.error("mission", "cannot be given together with `map`"));
        }
        (Some(map), None) => {
            let map = GridMap::load(&document, &map, scenario.unknown_is_free)?;
            scenario.raster =
                Some(Raster { blocked: map.blocked, scenario_from_grid: map.file_from_grid });
        }
        (None, Some(mission)) => add_terrain(&mut scenario, &Mission::load(mission)?),
        (None, None) => {}
    }
    Ok((document, scenario))
}

/// Blocks what the mission's robots could not drive on. The scenario is then in the terrain's metric
/// coordinate system.
fn add_terrain(scenario: &mut Scenario, mission: &Mission<Tuning>) {
    let Mission { terrain, georeference, keep_outs, tuning, .. } = mission;
    scenario.raster = Some(Raster {
        blocked: terrain.blocked(tuning.graph.max_slope_deg, tuning.vehicle.length_m),
        scenario_from_grid: Pose { position: georeference.origin(), heading_rad: 0.0 },
    });
    for keep_out in keep_outs {
        let corners =
            keep_out.corners.iter().map(|&corner| georeference.terrain_from_map(corner).into());
        scenario.obstacles.push(corners.collect());
    }
}
