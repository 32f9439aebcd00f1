//! `stalc tasks`: who visits what, in which order, along which path.

mod map;
mod picture;

use std::f64::consts::FRAC_1_SQRT_2;
use std::path::PathBuf;

use stalc_files::{Document, InputError};
use stalc_grid::{Clearance, Grid, Path, Point, Pose};
use stalc_tasks::{Objective, Request, Rpm, TaskError, TaskFile, TaskPlan};

use crate::failure::Failure;
use crate::stdout;
pub(super) use map::GridMap;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// A task file: a map, robots and tasks
    file: PathBuf,
    /// What to minimise, in place of the file's `objective`
    #[arg(long)]
    objective: Option<ObjectiveName>,
    /// End each route where its robot started
    #[arg(long)]
    return_to_base: bool,
    /// Plan with RPM as published, for comparison
    #[arg(long, conflicts_with = "objective")]
    plain_rpm: bool,
    /// Seed the search, in place of the file's `seed`
    #[arg(long)]
    seed: Option<u64>,
    /// Also draw the routes
    #[arg(long, value_name = "FILE.svg", value_parser = svg_path)]
    picture: Option<PathBuf>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum ObjectiveName {
    /// The least sum of all routes
    #[value(alias = "total_distance", alias = "distance")]
    TotalDistance,
    /// The shortest longest route
    #[value(alias = "earliest_finish", alias = "makespan")]
    EarliestFinish,
}

fn svg_path(text: &str) -> Result<PathBuf, &'static str> {
    let is_svg = text.to_ascii_lowercase().ends_with(".svg");
    is_svg.then(|| text.into()).ok_or("the picture is SVG, so its name must end in .svg")
}

pub(crate) fn run(args: Args) -> Result<(), Failure> {
    let (document, file, map) = read(&args).map_err(Failure::bad_input)?;
    let grid_from_file = map.file_from_grid.inverse();
    let on_grid = |points: &[[f64; 2]]| -> Vec<Point> {
        points.iter().map(|&point| grid_from_file.transform(point.into())).collect()
    };
    let (robots, tasks) = (on_grid(&file.robots), on_grid(&file.tasks));
    let blocked = grown(&map.blocked, file.robot_radius);
    let mut request = Request::new(&blocked, &robots, &tasks);
    request.return_to_base = file.return_to_base;
    let plan = match args.plain_rpm {
        true => Rpm::new(file.seed).plan(&request),
        false => stalc_tasks::plan(&request, &file.settings(), &[]),
    };
    let plan = plan.map_err(|error| Failure::bad_input(explain(error, &document, &file, &map)))?;
    if !plan.unreachable.is_empty() {
        tracing::warn!(
            "no robot can reach {} of the {} tasks",
            plan.unreachable.len(),
            file.tasks.len()
        );
    }
    if let Some(path) = &args.picture {
        let svg = picture::svg(&map.blocked, &request, &plan, map.y_runs_down);
        stalc_files::write_atomic(path, svg).map_err(Failure::bad_input)?;
    }
    let json = serde_json::to_string(&in_file_frame(plan, map.file_from_grid))
        .map_err(Failure::unachieved)?;
    stdout::print(json)
}

/// The file with the arguments laid over it, and its map.
fn read(args: &Args) -> Result<(Document, TaskFile, GridMap), InputError> {
    let document = Document::open(&args.file)?;
    document.check_version(1)?;
    let mut file: TaskFile = document.parse()?;
    file.validate().map_err(|error| document.error(error.key, error.cause))?;
    file.return_to_base |= args.return_to_base;
    file.seed = args.seed.unwrap_or(file.seed);
    file.objective = match args.objective {
        Some(ObjectiveName::TotalDistance) => Objective::TotalDistance,
        Some(ObjectiveName::EarliestFinish) => Objective::EarliestFinish,
        None => file.objective,
    };
    let map = GridMap::load(
        &document,
        &args.file.with_file_name("").join(&file.map),
        file.unknown_is_free,
    )?;
    Ok((document, file, map))
}

/// Also blocks each cell of which some part may be within the radius of a blocked one.
fn grown(blocked: &Grid<bool>, radius_m: f64) -> Grid<bool> {
    if radius_m == 0.0 {
        return blocked.clone();
    }
    let needed_m = radius_m + blocked.layout().cell_m * FRAC_1_SQRT_2;
    Clearance::new(blocked).at_centres_m().map(|&clearance_m| f64::from(clearance_m) < needed_m)
}

fn explain(error: TaskError, document: &Document, file: &TaskFile, map: &GridMap) -> InputError {
    match error {
        TaskError::OffMap { list, index } => {
            let (size, corner) = (map.blocked.layout().size_m(), map.file_from_grid.position);
            let cause = format!(
                "is off the map, which reaches {} by {} from [{}, {}]",
                size.x as f32, size.y as f32, corner.x, corner.y
            );
            document.error(format!("{list}[{index}]"), cause)
        }
        TaskError::RobotBlocked { index } => {
            let or_near =
                if file.robot_radius > 0.0 { ", or within `robot_radius` of one" } else { "" };
            let or_unknown =
                if map.y_runs_down || file.unknown_is_free { "" } else { " or unknown" };
            document.error(
                format!("robots[{index}]"),
                format!("stands in a blocked{or_unknown} cell{or_near}"),
            )
        }
        other => document.error("", other),
    }
}

fn in_file_frame(mut plan: TaskPlan, file_from_grid: Pose) -> TaskPlan {
    if file_from_grid != Pose::default() {
        // Rounding gives the file's own points back as they were written.
        let moved = |&point: &Point| {
            file_from_grid.transform(point).map(|value| (value * 1e8).round() / 1e8)
        };
        for route in &mut plan.routes {
            let mut path = Path::at(moved(&route.path.start()));
            path.extend(route.path.points().iter().map(moved));
            route.path = path;
        }
    }
    plan
}
