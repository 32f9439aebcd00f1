//! Missions in which nothing goes wrong.

use std::path::Path;

use rayon::prelude::*;
use stalc_mission::Example;
use stalc_sim::{RobotSummary, Scenario, Simulation, Summary};
use stalc_team::{EventKind, Phase};

use crate::campaign::{Verdict, calm};
use crate::site::*;

fn total(summary: &Summary, metres: fn(&RobotSummary) -> f64) -> f64 {
    summary.robots.iter().map(metres).sum()
}

/// Checks, for each watched move of the plan, that a watcher stands from before the move begins
/// until it ends, and has a true line of sight to it. Returns how many there were.
fn check_overwatch(simulation: &Simulation) -> usize {
    let (scenario, tracks) = (simulation.scenario(), simulation.tracks());
    let (_, course) = &simulation.courses()[0];
    let events = simulation.manager().events().iter().filter(|event| event.plan == course.number);
    let began: Vec<_> = events.filter(|event| event.kind == EventKind::Step).collect();
    let track = |name: &String| {
        &tracks.robots
            [scenario.orders.robots.iter().position(|robot| robot.name == *name).expect("a robot")]
    };
    let mut checked = 0;
    for event in began {
        let step = &course.plan.as_ref().expect("a team plan").steps[event.step as usize - 1];
        for watch in &step.watches {
            let crossing = step
                .moves
                .iter()
                .find(|to| (&to.from, &to.to) == (&watch.from, &watch.to))
                .expect("a move");
            let mover = track(&crossing.robots[0]);
            let first = tracks.times_s.partition_point(|&time_s| time_s < event.time_s);
            let end = course.edge_path(&watch.from, &watch.to).expect("an edge").end();
            let is_across = |at: &usize| {
                mover[*at].velocity.speed_mps == 0.0
                    && (mover[*at].pose.position - end).norm() < 25.0
            };
            let leaves = (first..mover.len())
                .find(|&at| mover[at].velocity.speed_mps > 1.0)
                .expect("the mover leaves");
            let last = (leaves..mover.len()).find(is_across).expect("the mover gets across");
            let watcher = &track(&watch.robots[0])[first..last];
            let eye = watcher[0].pose.position;
            assert!(
                watcher.iter().all(|sample| (sample.pose.position - eye).norm() < 0.2),
                "step {}",
                event.step
            );
            let exposed = mover[first..last]
                .iter()
                .map(|sample| sample.pose.position)
                .filter(|&at| !course.graph.field.in_cover(at));
            let seen =
                exposed.clone().filter(|&at| scenario.mission.terrain.sees(eye, 1.5, at, 1.0));
            assert!(
                4 * seen.count() >= exposed.count(),
                "the watcher of step {} has no view",
                event.step
            );
            checked += 1;
        }
    }
    checked
}

#[test]
fn on_the_meadow_the_team_bounds_under_overwatch() {
    let mut simulation = under_way(&example(Example::Meadow), 0.0);
    let summary = finish(&mut simulation);
    assert!(check_overwatch(&simulation) >= 2);
    assert!(total(&summary, |robot| robot.watched_m) > 0.0);
    assert!(
        total(&summary, |robot| robot.exposed_protected_m)
            >= 0.5 * total(&summary, |robot| robot.exposed_m)
    );
}

#[test]
fn teams_of_one_to_ten_arrive_on_generated_terrain() {
    (1..=10).into_par_iter().map(calm).for_each(|trial| {
        assert_eq!(trial.verdict, Verdict::Finished, "{}", trial.story);
        assert!(trial.summary.min_separation_m > 0.2, "seed {}", trial.seed);
    });
}

#[test]
fn nothing_moves_before_the_start() {
    let mut simulation = Simulation::new(&drawn(TWO_WAYS, 4.0), 1);
    wait(&mut simulation, 10.0);
    assert_eq!(simulation.manager().phase(), Phase::Ready);
    assert!(simulation.manager().course().is_some());
    assert!(
        simulation
            .tracks()
            .robots
            .iter()
            .all(|track| track.iter().all(|sample| *sample == track[0]))
    );
}

#[test]
fn the_same_seed_gives_the_same_bytes_on_any_number_of_threads() {
    let scenario = example(Example::Farmyard);
    let run = |threads, seed| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let mut simulation = Simulation::new(&scenario, seed);
            simulation.run();
            (
                simulation.tracks().to_csv(&scenario),
                serde_json::to_string(&simulation.summary()).unwrap(),
            )
        })
    };
    let first = run(1, 7);
    assert!(first == run(3, 7));
    assert!(first.0 != run(1, 8).0);
}

/// Returns the number of watched moves.
fn check_sample(name: &str, most_exposure_share: f64) -> usize {
    let data = std::env::var("STALC_DATA").expect("STALC_DATA names the folder of sample data");
    let scenario =
        Scenario::load(Path::new(&data).join(format!("missions/{name}.yaml"))).expect("it loads");
    let mut simulation = under_way(&scenario, 0.0);
    let summary = finish(&mut simulation);
    let shortest = summary.shortest_path.expect("a shortest path").exposure;
    assert!(
        summary.mean_exposure <= most_exposure_share * shortest,
        "{} of {shortest}",
        summary.mean_exposure
    );
    check_overwatch(&simulation)
}

#[test]
#[ignore = "needs STALC_DATA"]
fn on_real_terrain_the_team_is_far_less_exposed_than_on_the_shortest_path() {
    let missions = [("oak_savanna", 0.25), ("bare_hills", 0.25), ("canal_town", 0.75)];
    let watched: usize =
        missions.into_par_iter().map(|(name, share)| check_sample(name, share)).sum();
    assert!(watched > 0);
}
