//! Checks a mission and prints its robots, for the launch files.

use std::process::ExitCode;

fn main() -> ExitCode {
    let described = match std::env::args_os().nth(1) {
        Some(path) => {
            stalc_base::describe_mission(path.as_ref()).map_err(|error| error.to_string())
        }
        None => Err("usage: describe_mission MISSION".to_owned()),
    };
    match described {
        Ok(description) => {
            println!("{description}");
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("{error}");
            ExitCode::from(2)
        }
    }
}
