//! Speed, memory and exposure of single missions.

use std::ops::RangeInclusive;
use std::path::Path;
use std::time::Instant;

use cpu_time::ProcessTime;
use procfs_core::FromRead;
use procfs_core::process::Status;
use stalc_grid::Vector;
use stalc_mission::{Recipe, generate};
use stalc_sim::{Scenario, Simulation};
use stalc_team::Edit;

/// Three robots on five generated sites, graph and plan included.
pub(crate) fn speed() {
    println!(
        "| Seed | Outcome | Simulated s | Wall s | Times real time | Peak MB |\n| --- | --- | --- | --- | --- | --- |"
    );
    for seed in 1..=5 {
        let scenario = generated(seed, 400.0, 3);
        let began = Instant::now();
        let mut simulation = Simulation::new(&scenario, seed);
        simulation.run();
        let (simulated_s, wall_s) = (simulation.now_s(), began.elapsed().as_secs_f64());
        let (outcome, peak_mb) = (simulation.summary().outcome, peak_mb());
        println!(
            "| {seed} | {outcome:?} | {simulated_s:.0} | {wall_s:.2} | {:.0} | {peak_mb:.0} |",
            simulated_s / wall_s
        );
    }
}

/// Ten times the robots on the same three sites. The small teams go first, for their peak memory.
pub(crate) fn growth() {
    println!(
        "| Robots | Seed | Outcome | Simulated s | Driven km | CPU s | Peak MB |\n| --- | --- | --- | --- | --- | --- | --- |"
    );
    for (robots, seed) in [(10, 1), (10, 2), (10, 3), (100, 1), (100, 2), (100, 3)] {
        let scenario = generated(seed, 400.0, robots);
        let began = ProcessTime::now();
        let mut simulation = Simulation::new(&scenario, seed);
        simulation.run();
        let (cpu_s, summary) = (began.elapsed().as_secs_f64(), simulation.summary());
        let driven_km = summary.robots.iter().map(|robot| robot.distance_m).sum::<f64>() / 1e3;
        let (outcome, simulated_s) = (summary.outcome, summary.simulated_s);
        println!(
            "| {robots} | {seed} | {outcome:?} | {simulated_s:.0} | {driven_km:.1} | {cpu_s:.1} | {:.0} |",
            peak_mb()
        );
    }
}

/// The missions on real terrain.
pub(crate) fn missions(seeds: RangeInclusive<u64>) {
    println!(
        "| Mission | Seed | Outcome | Plans | Time s | Exposure | Shortest path's | Ratio | Watched m | Protection | Clearance m | Separation m |"
    );
    println!("|{}", " --- |".repeat(12));
    for name in ["canal_town", "oak_savanna", "bare_hills"] {
        let scenario = sample(name);
        for seed in seeds.clone() {
            let mut simulation = Simulation::new(&scenario, seed);
            simulation.run();
            let run = simulation.summary();
            let shortest = run.shortest_path.map_or(f64::NAN, |path| path.exposure);
            let watched_m: f64 = run.robots.iter().map(|robot| robot.watched_m).sum();
            println!(
                "| {name} | {seed} | {:?} | {} | {:.0} | {:.1} | {shortest:.1} | {:.2} | {watched_m:.0} | {:.2} | {:.2} | {:.2} |",
                run.outcome,
                run.plans,
                run.simulated_s,
                run.mean_exposure,
                run.mean_exposure / shortest,
                run.protection,
                run.min_clearance_m,
                run.min_separation_m,
            );
        }
    }
}

/// From a moved observer to a new plan in force, while the robots drive.
pub(crate) fn replan() {
    let mut simulation = Simulation::new(&sample("oak_savanna"), 1);
    simulation.manager_mut().start(0.0).expect("a new mission starts");
    println!("| Observer moved by m | Plan | Wall s |\n| --- | --- | --- |");
    for shift in [Vector::new(60.0, 0.0), Vector::new(0.0, -80.0), Vector::new(-150.0, 30.0)] {
        (0..300).for_each(|_| simulation.step());
        let (now_s, to) =
            (simulation.now_s(), simulation.manager().orders().observers[0].at + shift);
        let began = Instant::now();
        simulation
            .manager_mut()
            .replan(now_s, &[Edit::MoveObserver { index: 0, to }], false)
            .expect("a valid edit");
        let (_, reply) = std::iter::repeat_with(|| {
            simulation.step();
            simulation.take_replies().pop()
        })
        .find_map(|reply| reply)
        .expect("every request is answered");
        let status = reply.map(|course| course.plan.as_ref().map(|plan| plan.status));
        println!("| {:.0} | {status:?} | {:.2} |", shift.norm(), began.elapsed().as_secs_f64());
    }
}

fn generated(seed: u64, size_m: f64, robots: usize) -> Scenario {
    Scenario::new(generate(&Recipe::new(seed, size_m, robots)))
        .expect("generated missions are valid")
}

fn sample(name: &str) -> Scenario {
    let data = std::env::var("STALC_DATA").expect("STALC_DATA names the folder of sample data");
    Scenario::load(Path::new(&data).join(format!("missions/{name}.yaml")))
        .expect("the sample mission loads")
}

/// The most memory that this process has held so far.
fn peak_mb() -> f64 {
    let kilobytes = Status::from_file("/proc/self/status").ok().and_then(|status| status.vmhwm);
    kilobytes.map_or(f64::NAN, |kilobytes| kilobytes as f64 / 1024.0)
}
