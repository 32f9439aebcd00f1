//! The default method beside plain RPM, on the paper's set-up and on a city map.
//!
//! With `STALC_DATA` set, it also plans 100 robots and 1,000 tasks in Berlin. With `STALC_EXPORT`
//! naming a folder, it writes path lengths and our results there, for comparing other solvers.

#[path = "../tests/it/cases.rs"]
mod cases;

use std::error::Error;
use std::path::PathBuf;
use std::time::Instant;

use cases::{Case, exhaustive};
use cpu_time::ProcessTime;
use stalc_tasks::{Objective, Rpm, TaskError, TaskPlan, parse_moving_ai, path_lengths};

const SEEDS: u64 = 100;
const EXPORTED_SEEDS: u64 = 20;

type Outcome = Result<(), Box<dyn Error>>;

fn main() -> Outcome {
    println!(
        "| Robots, tasks | Method | Distance | Longest | Mean ms | Slowest ms | Mean CPU ms |"
    );
    println!("| --- | --- | --- | --- | --- | --- | --- |");
    for (robots, tasks) in [(8, 24), (20, 60), (3, 60)] {
        let cases: Vec<Case> =
            (0..SEEDS).map(|seed| Case::as_in_paper(robots, tasks, seed)).collect();
        compare_methods(&cases)?;
        export(&cases[..EXPORTED_SEEDS as usize])?;
    }
    if let Some(data) = std::env::var_os("STALC_DATA") {
        let text = std::fs::read_to_string(PathBuf::from(data).join("grids/Berlin_0_256.map"))?;
        let map = parse_moving_ai(&text)?;
        let cases: Vec<Case> = (0..3).map(|seed| Case::on(map.clone(), 100, 1000, seed)).collect();
        compare_methods(&cases)?;
        export(&cases)?;
    }
    println!(
        "\n| Robots, tasks | RPM over optimum | Default over optimum | Earliest finish over optimum |"
    );
    println!("| --- | --- | --- | --- |");
    [(2, 4), (3, 6)].into_iter().try_for_each(|(robots, tasks)| compare_with_optimum(robots, tasks))
}

fn compare_methods(cases: &[Case]) -> Outcome {
    time(cases, "plain RPM", |case| Rpm::new(0).plan(&case.request()))?;
    time(cases, "total distance", |case| case.plan(Objective::TotalDistance))?;
    time(cases, "earliest finish", |case| case.plan(Objective::EarliestFinish))
}

fn time(
    cases: &[Case],
    method: &str,
    plan: impl Fn(&Case) -> Result<TaskPlan, TaskError>,
) -> Outcome {
    let (mut distance, mut longest, mut wall_ms, mut slowest_ms) = (0.0, 0.0, 0.0, 0.0_f64);
    let cpu = ProcessTime::now();
    for case in cases {
        let start = Instant::now();
        let plan = plan(case)?;
        let ms = start.elapsed().as_secs_f64() * 1e3;
        (distance, longest) = (distance + plan.distance, longest + plan.longest);
        (wall_ms, slowest_ms) = (wall_ms + ms, slowest_ms.max(ms));
    }
    let [distance, longest, wall_ms, cpu_ms] =
        [distance, longest, wall_ms, cpu.elapsed().as_secs_f64() * 1e3]
            .map(|sum| sum / cases.len() as f64);
    let (robots, tasks) = (cases[0].robots.len(), cases[0].tasks.len());
    println!(
        "| {robots}, {tasks} | {method} | {distance:.1} | {longest:.1} | {wall_ms:.1} | {slowest_ms:.1} | {cpu_ms:.1} |"
    );
    Ok(())
}

fn compare_with_optimum(robots: usize, tasks: usize) -> Outcome {
    let mut sums = [0.0; 3];
    for seed in 0..SEEDS {
        let case = Case::as_in_paper(robots, tasks, seed);
        let (least_distance, earliest_finish) =
            exhaustive(&path_lengths(&case.request())?, robots, false);
        sums[0] += Rpm::new(0).plan(&case.request())?.distance / least_distance;
        sums[1] += case.plan(Objective::TotalDistance)?.distance / least_distance;
        sums[2] += case.plan(Objective::EarliestFinish)?.longest / earliest_finish;
    }
    let [rpm, distance, finish] = sums.map(|sum| (sum / SEEDS as f64 - 1.0) * 100.0);
    println!("| {robots}, {tasks} | {rpm:.2}% | {distance:.2}% | {finish:.2}% |");
    Ok(())
}

fn export(cases: &[Case]) -> Outcome {
    let Some(folder) = std::env::var_os("STALC_EXPORT").map(PathBuf::from) else { return Ok(()) };
    for (seed, case) in cases.iter().enumerate() {
        let (robots, tasks) = (case.robots.len(), case.tasks.len());
        let record = serde_json::json!({
            "version": 1,
            "robots": robots,
            "distance": case.plan(Objective::TotalDistance)?.distance,
            "lengths": path_lengths(&case.request())?,
        });
        std::fs::write(folder.join(format!("{robots}x{tasks}_{seed}.json")), record.to_string())?;
    }
    Ok(())
}
