//! The team planner against its baselines, its deadlines and large problems.
//!
//! ```text
//! samples FOLDER    each problem there: ours and the published program on HiGHS
//! engines FOLDER    each problem there: the tightened program on HiGHS and on CBC
//! comparison [SVG]  ours and the papers' three baselines on a grid of sizes, with a plot
//! seeds             the spread of the time to a proof over generated problems
//! teams             10 to 200 robots
//! deadlines         time limits, a cancel and memory, at 200 nodes
//! files FILE...     half a second against ten minutes
//! ```

mod baselines;
#[path = "../common/mod.rs"]
mod common;
mod comparison;
mod graph;
mod joint;
mod published;
mod scale;

use std::path::Path;
use std::time::Duration;

use baselines::{Method, Run};
use common::{Fallible, excess, print_header, timed};
use stalc_planner::{Limits, Problem, Status};

fn main() -> Fallible {
    let arguments = common::arguments();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["samples", folder] => samples(folder),
        ["engines", folder] => engines(folder),
        ["comparison"] => comparison::run(None),
        ["comparison", plot] => comparison::run(Some(plot)),
        [] | ["seeds"] => scale::seeds(),
        ["teams"] => scale::teams(),
        ["deadlines"] => scale::deadlines(),
        ["files", ref files @ ..] => against_ten_minutes(files),
        ["child"] => baselines::serve(),
        _ => Err("the modes are listed at the top of benches/planner/main.rs".into()),
    }
}

fn read(path: &Path) -> Fallible<Problem> {
    Ok(serde_json::from_str(&std::fs::read_to_string(path)?)?)
}

/// The problems in a folder, by name. Other files are passed over.
fn problems(folder: &str) -> Fallible<Vec<(String, Problem)>> {
    let mut problems = Vec::new();
    for entry in std::fs::read_dir(folder)? {
        let path = entry?.path();
        if let (Some(name), Ok(problem)) = (path.file_stem(), read(&path)) {
            problems.push((name.to_string_lossy().into_owned(), problem));
        }
    }
    problems.sort_by(|a, b| b.0.cmp(&a.0));
    Ok(problems)
}

fn samples(folder: &str) -> Fallible {
    print_header(&["Problem", "Optimum", "Ours (s)", "Published (s)", "Speed-up"]);
    let mut speed_ups = Vec::new();
    for (name, problem) in problems(folder)? {
        let ours = Method::Ours.run(&problem, 30.0)?;
        let published = Method::Published.run(&problem, 30.0)?.checked_against(&ours)?;
        let (cost, speed_up) = (ours.cost.ok_or("no proof")?, published.cpu_s / ours.cpu_s);
        println!("| `{name}` | {cost:.1} | {ours} | {published} | {speed_up:.0} |");
        speed_ups.push((name, speed_up));
    }
    for kind in ["field", "dense"] {
        let own = speed_ups.iter().filter(|(name, _)| name.starts_with(kind));
        println!("\nGeometric mean on {kind}: {:.0}", geometric_mean(own.map(|(_, ratio)| *ratio)));
    }
    Ok(())
}

fn engines(folder: &str) -> Fallible {
    print_header(&["Problem", "HiGHS (s)", "CBC (s)"]);
    let mut runs: Vec<[Run; 2]> = Vec::new();
    for (name, problem) in problems(folder)? {
        let ours = Method::Ours.run(&problem, 10.0)?;
        let run = |method: Method| method.run(&problem, 10.0)?.checked_against(&ours);
        let (highs, cbc) = (run(Method::Highs)?, run(Method::Cbc)?);
        println!("| `{name}` | {highs} | {cbc} |");
        runs.push([highs, cbc]);
    }
    let mean = |engine: usize| geometric_mean(runs.iter().map(|pair| pair[engine].cpu_s));
    println!("| Geometric mean | {:.2} | {:.2} |", mean(0), mean(1));
    Ok(())
}

fn against_ten_minutes(files: &[&str]) -> Fallible {
    print_header(&[
        "Problem",
        "Nodes",
        "Steps",
        "Robots",
        "50 ms: above best",
        "0.5 s: above best",
        "Gap left",
        "Proof (s)",
    ]);
    for file in files {
        let problem = read(Path::new(file))?;
        let within = |seconds| {
            timed(&problem, &Limits::default().with_time(Duration::from_secs_f64(seconds)))
        };
        let (first, quick, long) = (within(0.05)?.plan, within(0.5)?.plan, within(600.0)?);
        let proof = if long.plan.status == Status::Optimal {
            format!("{:.3}", long.cpu_s)
        } else {
            "none".into()
        };
        println!(
            "| {file} | {} | {} | {} | {:.2}% | {:.2}% | {:.2}% | {proof} |",
            problem.nodes.len(),
            quick.horizon,
            problem.team_size(),
            excess(first.cost, long.plan.cost),
            excess(quick.cost, long.plan.cost),
            excess(quick.cost, quick.lower_bound),
        );
    }
    Ok(())
}

fn geometric_mean(values: impl Iterator<Item = f64>) -> f64 {
    let logarithms: Vec<f64> = values.map(f64::ln).collect();
    (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp()
}
