//! Getting nowhere: backing out, trying again, and at last reporting the way blocked.

use super::{Decision, Journey, Phase};
use crate::Activity;
use crate::guard::Guard;
use crate::helm::{Helm, Run};
use crate::lookout::{self, Reservation, Way};
use crate::manoeuvre::{Manoeuvre, Steering};
use crate::situation::Situation;

const BACK_OUT_M: f64 = 1.0;
/// How often a stuck robot backs out and tries again before it reports its way blocked.
const TRIES: u32 = 2;
/// After that it tries again at this interval.
const RETRY_S: f64 = 10.0;
/// A team-mate this near may be what shuts the way round an obstacle; it gets this long to leave.
const IN_THE_WAY_M: f64 = 10.0;
const PATIENCE_S: f64 = 10.0;

impl Journey {
    pub(super) fn begin_backing_out(&mut self, situation: &Situation, helm: &mut Helm) -> Decision {
        if self.has_given_up() {
            self.phase = Phase::Stuck { waited_s: 0.0 };
            return self.stand(situation, helm, self.blocked_here());
        }
        self.phase = Phase::BackingOut;
        self.watchdog.rest();
        let pose = situation.start.pose;
        helm.set_manoeuvre(Some(Manoeuvre::straight(
            &pose,
            pose.position - pose.forward() * BACK_OUT_M,
        )));
        (situation.braking(), Activity::BackingOut)
    }

    pub(super) fn back_out(
        &mut self,
        guard: &Guard,
        helm: &mut Helm,
        reservation: Reservation,
        run: Run,
    ) -> Decision {
        let situation = guard.situation();
        let (model, pose) = (situation.model, situation.start.pose);
        let behind = pose.position - pose.forward() * 0.4;
        let has_room = !situation.has_team_mate_within(behind, 2.0 * model.radius_m + 0.3);
        if has_room
            && !self.watchdog.is_motionless(situation, run.top_mps)
            && let Some(Steering::Command(command)) = helm.manoeuvre(guard, run.top_mps)
        {
            return (command, Activity::BackingOut);
        }
        if situation.is_still {
            self.phase = Phase::Shut { waited_s: 0.0 };
            self.lookout.hurry();
            if self.watchdog.strikes > 0 {
                let here_m = self.route.along_m();
                lookout::divert(
                    situation,
                    &mut self.route,
                    reservation,
                    here_m,
                    here_m + 2.0 * BACK_OUT_M,
                    false,
                );
            }
        }
        self.stand(situation, helm, Activity::BackingOut)
    }

    /// What a robot that has backed out reports, for as long as it is to go on standing.
    pub(super) fn wait_blocked(&mut self, situation: &Situation, way: Way) -> Option<Activity> {
        match (&mut self.phase, way) {
            (Phase::Shut { waited_s }, Way::Shut { at, .. }) => {
                *waited_s += situation.elapsed_s;
                let may_clear =
                    *waited_s < PATIENCE_S && situation.has_team_mate_within(at, IN_THE_WAY_M);
                Some(if may_clear { Activity::Waiting } else { Activity::Blocked { at } })
            }
            (Phase::Stuck { waited_s }, _) if *waited_s < RETRY_S => {
                *waited_s += situation.elapsed_s;
                Some(self.blocked_here())
            }
            _ => None,
        }
    }

    pub(super) fn has_given_up(&self) -> bool {
        self.watchdog.strikes > TRIES
    }

    pub(super) fn blocked_here(&self) -> Activity {
        Activity::Blocked {
            at: self.route.path().point_at(self.route.along_m() + 2.0 * BACK_OUT_M),
        }
    }
}
