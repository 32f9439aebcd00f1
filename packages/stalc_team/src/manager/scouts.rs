//! Sending scouts out, waiting for them, but not for ever, and replanning with what they saw.

use super::{Manager, Output};
use crate::{EventKind, Inspection, Observation, Refusal, Sortie};

/// What a scout may take to launch and to report, on top of its flight.
const GRACE_S: f64 = 10.0;
/// A new plan may again begin with a sortie. After so many in a row, the plan in hand is driven.
const MOST_REPLANS_STANDING: u32 = 2;

/// The sorties of the present stage.
#[derive(Default)]
pub(super) struct Flights {
    unsent: Vec<Sortie>,
    /// The crossings that are still to be reported, each by its nodes in sorted order. The way back
    /// counts too, so that no carrier leaves while its scout is out.
    awaited: Vec<[String; 2]>,
    deadline_s: f64,
    has_news: bool,
}

impl Flights {
    pub(super) fn prepare(&mut self, sorties: Vec<Sortie>) {
        *self = Self { unsent: sorties, ..Self::default() };
    }

    pub(super) fn are_awaited(&self, now_s: f64) -> bool {
        !self.unsent.is_empty() || (!self.awaited.is_empty() && now_s < self.deadline_s)
    }
}

impl Manager {
    /// Takes in what a scout saw, and returns what is now known of that edge.
    /// The team replans with it when the present step ends.
    pub fn handle_observation(
        &mut self,
        now_s: f64,
        observation: &Observation,
    ) -> Result<Inspection, Refusal> {
        let Observation { plan, from, to, exposure } = observation;
        let invalid = Refusal::Invalid;
        let course = self.course().filter(|course| course.number == *plan);
        let course =
            course.ok_or_else(|| invalid(format!("plan {plan} is not the plan in force")))?;
        let path = course.edge_path(from, to);
        let path = path.ok_or_else(|| invalid(format!("there is no edge from {from} to {to}")))?;
        if !(0.0..=1e6).contains(exposure) {
            return Err(invalid(format!("exposure must be from 0 to 1,000,000, not {exposure}")));
        }
        let inspection = self.knowledge.record(path.start(), path.end(), *exposure);
        if let Some(crossing) =
            self.flights.awaited.iter().position(|edge| *edge == sorted(from, to))
        {
            self.flights.awaited.remove(crossing);
        }
        self.flights.has_news = true;
        self.log(
            now_s,
            EventKind::Progress,
            format!("A scout reports exposure {exposure:.1} from {from} to {to}."),
        );
        Ok(inspection)
    }

    pub(super) fn send_scouts(&mut self, now_s: f64) {
        for sortie in std::mem::take(&mut self.flights.unsent) {
            let flight_s = sortie.path.length_m() / self.tuning.manager.scout_speed_mps;
            self.flights.deadline_s = self.flights.deadline_s.max(now_s + 2.0 * flight_s + GRACE_S);
            self.flights
                .awaited
                .extend(sortie.nodes.windows(2).map(|pair| sorted(&pair[0], &pair[1])));
            let text = format!("{} launches a scout: {}.", sortie.carrier, sortie.nodes.join(", "));
            self.log(now_s, EventKind::Progress, text);
            self.outputs.push_back(Output::Sortie(sortie));
        }
        if !self.flights.awaited.is_empty() && now_s >= self.flights.deadline_s {
            self.flights.awaited.clear();
            self.log(
                now_s,
                EventKind::Trouble,
                "A scout has not reported: going on without it.".to_owned(),
            );
        }
    }

    /// Whether the scouts' news calls for a new plan, which is then on its way.
    pub(super) fn replan_with_reports(&mut self, now_s: f64) -> bool {
        let replans = std::mem::take(&mut self.flights.has_news)
            && self.headway.scout_replans < MOST_REPLANS_STANDING;
        if replans {
            self.headway.scout_replans += 1;
            self.recovery.wants_plan = true;
            self.log(now_s, EventKind::Progress, "Replanning with what the scouts saw.".to_owned());
        }
        replans
    }
}

fn sorted(a: &str, b: &str) -> [String; 2] {
    [a.min(b).to_owned(), a.max(b).to_owned()]
}
