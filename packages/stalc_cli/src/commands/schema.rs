//! `stalc schema`: the JSON Schema of an input file.

use stalc_files::json_schema;
use stalc_mission::Mission;

use crate::failure::Failure;
use crate::stdout;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Which kind of file
    kind: Kind,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Kind {
    /// What `stalc run`, `graph`, `console` and `world` read
    Mission,
    /// What `stalc plan` and `stalc scout` read
    Problem,
    /// What `stalc tasks` reads
    Tasks,
    /// What `stalc swarm` reads
    Swarm,
}

pub(crate) fn run(args: Args) -> Result<(), Failure> {
    let schema = match args.kind {
        Kind::Mission => Mission::<stalc_team::Tuning>::schema(),
        Kind::Problem => json_schema::<stalc_planner::Problem>(),
        Kind::Tasks => json_schema::<stalc_tasks::TaskFile>(),
        Kind::Swarm => json_schema::<stalc_swarm::Scenario>(),
    };
    stdout::print(schema)
}
