//! `stalc completions`: tab completion for a shell.

use clap::CommandFactory;
use clap_complete::Shell;

use crate::failure::Failure;
use crate::stdout;

#[derive(clap::Args)]
#[command(after_help = "To load them in bash: source <(stalc completions bash)")]
pub(crate) struct Args {
    /// The shell to write them for
    shell: Shell,
}

pub(crate) fn run(args: Args) -> Result<(), Failure> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut crate::Cli::command(), "stalc", &mut script);
    stdout::print(String::from_utf8_lossy(&script).trim_end())
}
