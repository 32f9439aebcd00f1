//! `stalc world`: a mission as a Gazebo world.

use std::path::PathBuf;

use stalc_control::Vehicle;
use stalc_files::OutputFolder;
use stalc_gazebo::ExportSettings;
use stalc_sim::Scenario;

use crate::failure::Failure;
use crate::stdout;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The mission file
    mission: PathBuf,
    /// The folder for world.sdf, the files that it names, and bridge.yaml
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The most times real time that Gazebo runs at
    #[arg(long, value_name = "FACTOR", default_value_t = 1.0, value_parser = positive)]
    speed: f64,
    /// Only mark the starts, to spawn other models there
    #[arg(long)]
    no_robots: bool,
}

pub(crate) fn run(args: Args) -> Result<(), Failure> {
    let scenario = Scenario::load(&args.mission).map_err(Failure::bad_input)?;
    let mission = &scenario.mission;
    let size_m = |vehicle: Vehicle| (vehicle.length_m, vehicle.width_m);
    if size_m(mission.tuning.vehicle) != size_m(Vehicle::default()) {
        tracing::warn!(
            "tuning.vehicle has another size than the world's robots, which are Warthogs"
        );
    }

    let mut settings = ExportSettings::default();
    (settings.real_time_factor, settings.marks_starts_only) = (args.speed, args.no_robots);
    let files = stalc_gazebo::export(&scenario, &settings);
    let files = files.map_err(|cause| Failure::bad_input(mission.error("", cause)))?;
    let mut folder = OutputFolder::create(&args.out).map_err(Failure::bad_input)?;
    for file in files {
        folder.write(file.name, file.bytes).map_err(Failure::bad_input)?;
    }
    folder.commit().map_err(Failure::bad_input)?;
    stdout::print(args.out.join("world.sdf").display())
}

fn positive(text: &str) -> Result<f64, &'static str> {
    let number = text.parse().ok().filter(|number: &f64| number.is_finite() && *number > 0.0);
    number.ok_or("must be a positive number")
}
