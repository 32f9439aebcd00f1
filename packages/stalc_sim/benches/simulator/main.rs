//! Campaigns and speed measurements of the whole stack.
//!
//! `cargo bench -p stalc_sim -- MODE [FIRST_SEED LAST_SEED]`, where the mode is `calm`, `faults`,
//! `speed`, `growth`, `missions` or `replan`. The last two read the folder `STALC_DATA`.

#[path = "../../tests/it/campaign/mod.rs"]
mod campaign;
mod campaigns;
mod measurements;

use std::process::ExitCode;

fn main() -> ExitCode {
    let arguments: Vec<String> =
        std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    let seeds: Vec<u64> = arguments.iter().filter_map(|argument| argument.parse().ok()).collect();
    let seeds = |last| seeds.first().copied().unwrap_or(1)..=seeds.last().copied().unwrap_or(last);
    match arguments.first().map(String::as_str) {
        Some("calm") => return campaigns::run(campaign::calm, seeds(400)),
        Some("faults") => return campaigns::run(campaign::faulty, seeds(1_000)),
        Some("speed") | None => measurements::speed(),
        Some("growth") => measurements::growth(),
        Some("missions") => measurements::missions(seeds(5)),
        Some("replan") => measurements::replan(),
        Some(other) => {
            eprintln!("unknown mode {other}");
            return ExitCode::from(2);
        }
    }
    ExitCode::SUCCESS
}
