//! Runs the crowd, writing every instant to `tracks.csv` and keeping some for the report.

use std::io::{self, Write};

use stalc_console::Tracks;
use stalc_grid::{Point, Pose};
use stalc_swarm::{Crowd, Scenario};

/// The most positions held in memory. Beyond it, every second instant is dropped.
const MOST_KEPT: usize = 2_000_000;

/// Evenly spaced instants of a run, and its last.
#[derive(Default)]
pub(super) struct Recording {
    instants: Vec<(f64, Vec<Point>)>,
}

impl Recording {
    pub(super) fn run(
        &mut self,
        crowd: &mut Crowd,
        scenario: &Scenario,
        csv: &mut dyn Write,
    ) -> io::Result<()> {
        // Rounding must stay far below the controller's margins on contact and on speed.
        let finest_m = 1e-3 * scenario.robot_radius.min(scenario.max_speed * crowd.step_s());
        let decimals = (-finest_m.log10()).ceil().max(1.0) as usize;
        writeln!(csv, "time,robot,x,y")?;
        let mut stride = 1;
        for step in 0_usize.. {
            let time = crowd.time_s().to_string();
            for (robot, at) in crowd.positions().iter().enumerate() {
                writeln!(csv, "{time},{robot},{:.decimals$},{:.decimals$}", at.x, at.y)?;
            }
            let instant = step.is_multiple_of(stride).then(|| Self::instant(crowd));
            if !crowd.step() {
                break;
            }
            self.instants.extend(instant);
            if self.instants.len() * crowd.positions().len() > MOST_KEPT {
                self.instants = self.instants.drain(..).step_by(2).collect();
                stride *= 2;
            }
        }
        self.instants.push(Self::instant(crowd));
        Ok(())
    }

    pub(super) fn tracks(&self) -> Tracks {
        let times_s: Vec<f64> = self.instants.iter().map(|&(time_s, _)| time_s).collect();
        let robots = self.instants.first().map_or(0, |(_, positions)| positions.len());
        Tracks::new(&times_s, robots, |robot, instant| Pose {
            position: self.instants[instant].1[robot],
            heading_rad: 0.0,
        })
    }

    fn instant(crowd: &Crowd) -> (f64, Vec<Point>) {
        (crowd.time_s(), crowd.positions().to_vec())
    }
}
