//! Generated and real sites.

use stalc_graph::{GraphError, GraphGenerator};
use stalc_grid::{Polygon, Vector};
use stalc_mission::{Example, Recipe};

use crate::check;
use crate::missions::{SAMPLES, exposures, generated, load, plan, sample};
use crate::peer::Peer;

#[test]
fn plans_on_generated_sites_are_about_as_hidden_as_the_best_path() {
    for seed in 0..12 {
        let mut recipe = Recipe::new(seed, 200.0, [1, 2, 3, 5, 10, 100][seed as usize % 6]);
        recipe.cell_m = [0.5, 1.0, 2.0, 4.0][seed as usize % 4];
        let (terrain, request) = generated(&recipe);
        let graph = GraphGenerator::new(terrain.clone()).generate(&request).unwrap();
        check(&terrain, &request, &graph);
        let best =
            graph.field.least_exposed_path(request.robots[0].at, request.goals[0].at).unwrap();
        let (planned, _) = exposures(&graph, &request, &plan(&graph));
        assert!(planned < 1.3 * graph.field.exposure(&best) + 5.0, "{recipe:?}: {planned}");
    }
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let (terrain, mut request) = generated(&Recipe::new(3, 150.0, 3));
    request.scouts = true;
    let [one, five] = [1, 5].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| GraphGenerator::new(terrain.clone()).generate(&request).unwrap())
    });
    assert!(one.field.visibility == five.field.visibility);
    assert_eq!((one.edges, one.lookouts, one.problem), (five.edges, five.lookouts, five.problem));
}

#[test]
fn the_team_bounds_across_the_example_meadow() {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in Example::Meadow.files().unwrap() {
        std::fs::write(folder.path().join(name), bytes).unwrap();
    }
    let (terrain, request) = load(&folder.path().join(Example::MISSION_FILE));
    let graph = GraphGenerator::new(terrain.clone()).generate(&request).unwrap();
    check(&terrain, &request, &graph);
    assert!(plan(&graph).steps.iter().filter(|step| !step.watches.is_empty()).count() >= 4);
}

#[test]
#[ignore = "needs STALC_DATA"]
fn the_sample_missions_are_planned_far_less_exposed_than_their_shortest_paths() {
    for (name, most_share) in SAMPLES.into_iter().zip([0.15, 0.15, 0.6]) {
        let (terrain, request) = sample(name);
        let graph = GraphGenerator::new(terrain.clone()).generate(&request).unwrap();
        check(&terrain, &request, &graph);
        let plan = plan(&graph);
        let (planned, shortest) = exposures(&graph, &request, &plan);
        assert!(planned < most_share * shortest, "{name}: {planned} of {shortest}");
        // The town's one crossing is at the observer's feet: to see it is to be seen.
        let is_watched = plan.steps.iter().any(|step| !step.watches.is_empty());
        assert!(is_watched || name == "canal_town", "{name}");
    }
}

#[test]
#[ignore = "needs STALC_DATA"]
fn viewsheds_agree_with_ray_casting_at_least_as_well_as_gdals() {
    for name in SAMPLES {
        let peer = Peer::new(&sample(name).0.surface_m);
        let [seen, ours_wrong, gdal_wrong] = peer.agreement(&peer.spread_eyes(4));
        assert!(
            ours_wrong <= gdal_wrong && gdal_wrong < seen,
            "{name}: {ours_wrong}, {gdal_wrong} of {seen}"
        );
    }
}

#[test]
fn scattered_robots_closures_and_keep_outs_still_give_a_graph() {
    let mut graphs = 0;
    for seed in 0..24 {
        let mut recipe = Recipe::new(seed, 120.0, 2 + seed as usize % 5);
        recipe.cell_m = [1.0, 2.0, 4.0][seed as usize % 3];
        let (terrain, mut request) = generated(&recipe);
        let mut generator = GraphGenerator::new(terrain.clone());
        let first = generator.generate(&request).unwrap();
        let somewhere = |i: usize| {
            let path = &first.edges[i % first.edges.len()].path;
            path.point_at(path.length_m() * (0.1 + 0.618 * (i as f64 + seed as f64)).fract())
        };
        request.robots.iter_mut().enumerate().for_each(|(i, robot)| robot.at = somewhere(i));
        for change in 0..3 {
            match change {
                1 => request.closures.push(somewhere(7)),
                2 => request.keep_outs.push(Polygon::around(somewhere(0) + Vector::x(), 2.0)),
                _ => {}
            }
            match generator.generate(&request) {
                Ok(graph) => {
                    check(&terrain, &request, &graph);
                    graphs += 1;
                }
                Err(error) => assert!(
                    change > 0 && matches!(error, GraphError::GoalCutOff { .. }),
                    "{seed}: {error}"
                ),
            }
        }
    }
    assert!(graphs >= 68, "{graphs}");
}
