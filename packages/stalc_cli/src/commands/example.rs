//! `stalc example`: a generated terrain and a commented mission to start from.

use std::path::PathBuf;

use stalc_files::OutputFolder;
use stalc_mission::Example;

use crate::failure::Failure;
use crate::stdout;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Which example
    name: Name,
    /// The folder for mission.yaml and its rasters
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Replace files in the folder that differ from the example's
    #[arg(long)]
    force: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Name {
    /// Four robots bound from copse to copse across 500 m of open valley
    Meadow,
    /// Three robots cross 100 m; it runs quickly
    Farmyard,
    /// Three robots share eight places to visit
    Tasks,
    /// The meadow, with a less certain observer and two scouts
    Scouts,
}

pub(crate) fn run(args: Args) -> Result<(), Failure> {
    let example = match args.name {
        Name::Meadow => Example::Meadow,
        Name::Farmyard => Example::Farmyard,
        Name::Tasks => Example::Tasks,
        Name::Scouts => Example::Scouts,
    };
    let mut folder = OutputFolder::create(&args.out).map_err(Failure::bad_input)?;
    for (name, bytes) in example.files().map_err(Failure::unachieved)? {
        let path = args.out.join(name);
        if !args.force && std::fs::read(&path).is_ok_and(|present| present != bytes) {
            let path = path.display();
            return Err(Failure::bad_input(format!(
                "{path}: differs from the example's; choose another folder, or replace it with --force"
            )));
        }
        folder.write(name, bytes).map_err(Failure::bad_input)?;
    }
    folder.commit().map_err(Failure::bad_input)?;
    stdout::print(args.out.join(Example::MISSION_FILE).display())
}
