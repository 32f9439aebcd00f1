//! What the manager shows to operators.

use r2r::stalc_msgs::msg;
use stalc_control::Activity;
use stalc_grid::{Point, Pose};
use stalc_ros::header::{MAP, header, seconds, stamp};
use stalc_ros::{FromMessage, Malformed, ToMessage, decode, encode};
use stalc_team::{
    Event, EventKind, Inspection, MissionStatus, Phase, Presence, Preview, RobotReport, Role,
};

use super::Wire;

const PHASES: [(u8, Phase); 6] = [
    (msg::MissionStatus::READY as u8, Phase::Ready),
    (msg::MissionStatus::RUNNING as u8, Phase::Running),
    (msg::MissionStatus::PAUSED as u8, Phase::Paused),
    (msg::MissionStatus::HALTED as u8, Phase::Halted),
    (msg::MissionStatus::ABORTED as u8, Phase::Aborted),
    (msg::MissionStatus::FINISHED as u8, Phase::Finished),
];
const PRESENCES: [(u8, Presence); 4] = [
    (msg::RobotReport::PRESENT as u8, Presence::Present),
    (msg::RobotReport::SILENT as u8, Presence::Silent),
    (msg::RobotReport::LOST as u8, Presence::Lost),
    (msg::RobotReport::TAKEN_OUT as u8, Presence::TakenOut),
];
const ROLES: [(u8, Role); 3] = [
    (msg::RobotReport::HOLDING as u8, Role::Holding),
    (msg::RobotReport::MOVING as u8, Role::Moving),
    (msg::RobotReport::WATCHING as u8, Role::Watching),
];
const EVENT_KINDS: [(u8, EventKind); 5] = [
    (msg::Event::OPERATOR as u8, EventKind::Operator),
    (msg::Event::PLAN as u8, EventKind::Plan),
    (msg::Event::STEP as u8, EventKind::Step),
    (msg::Event::PROGRESS as u8, EventKind::Progress),
    (msg::Event::TROUBLE as u8, EventKind::Trouble),
];

impl Wire for MissionStatus {
    type Message = msg::MissionStatus;

    fn pack(&self) -> msg::MissionStatus {
        msg::MissionStatus {
            header: header(self.stamp_s, MAP),
            phase: encode(&PHASES, self.phase),
            reason: self.reason.clone(),
            planning: self.planning,
            plan: self.plan,
            step: self.step,
            last_step: self.last_step,
            steps: self.steps,
            robots: self.robots.pack(),
            found_obstacles: self.found_obstacles.to_message(),
            inspections: self.inspections.pack(),
            preview: self.preview.pack(),
        }
    }

    fn unpack(status: &msg::MissionStatus) -> Result<Self, Malformed> {
        let mut new = Self::default();
        new.stamp_s = seconds(&status.header.stamp);
        new.phase = decode("phase", &PHASES, status.phase)?;
        new.reason.clone_from(&status.reason);
        (new.planning, new.plan) = (status.planning, status.plan);
        (new.step, new.last_step, new.steps) = (status.step, status.last_step, status.steps);
        new.robots = Vec::unpack(&status.robots)?;
        new.found_obstacles = Vec::from_message(&status.found_obstacles)?;
        new.inspections = Vec::unpack(&status.inspections)?;
        new.preview = Option::unpack(&status.preview)?;
        Ok(new)
    }
}

impl Wire for RobotReport {
    type Message = msg::RobotReport;

    fn pack(&self) -> msg::RobotReport {
        let (activity, stop_reason, blocked_at) =
            self.activity.unwrap_or(Activity::Idle).to_message();
        msg::RobotReport {
            name: self.name.clone(),
            pose: self.pose.to_message(),
            speed_mps: self.speed_mps,
            age_s: self.age_s.into_iter().collect(),
            presence: encode(&PRESENCES, self.presence),
            role: encode(&ROLES, self.role),
            activity: self.activity.iter().map(|_| activity).collect(),
            stop_reason,
            blocked_at,
            note: self.note.clone(),
        }
    }

    fn unpack(report: &msg::RobotReport) -> Result<Self, Malformed> {
        let activity =
            |&code| Activity::from_message(&(code, report.stop_reason, report.blocked_at.clone()));
        let mut new = Self::default();
        (new.name, new.note) = (report.name.clone(), report.note.clone());
        new.pose = Pose::from_message(&report.pose)?;
        (new.speed_mps, new.age_s) = (report.speed_mps, report.age_s.first().copied());
        new.presence = decode("presence", &PRESENCES, report.presence)?;
        new.role = decode("role", &ROLES, report.role)?;
        new.activity = report.activity.first().map(activity).transpose()?;
        Ok(new)
    }
}

impl Wire for Preview {
    type Message = msg::Preview;

    fn pack(&self) -> msg::Preview {
        let Self { plan, cost, exposure, present_cost, present_exposure, .. } = *self;
        msg::Preview { plan, cost, exposure, present_cost, present_exposure }
    }

    fn unpack(preview: &msg::Preview) -> Result<Self, Malformed> {
        let msg::Preview { plan, cost, exposure, present_cost, present_exposure } = *preview;
        let mut new = Self::default();
        (new.plan, new.cost, new.exposure) = (plan, cost, exposure);
        (new.present_cost, new.present_exposure) = (present_cost, present_exposure);
        Ok(new)
    }
}

impl Wire for Inspection {
    type Message = msg::Inspection;

    fn pack(&self) -> msg::Inspection {
        msg::Inspection {
            from_place: self.from.to_message(),
            to_place: self.to.to_message(),
            exposure: self.exposure,
            steps_ago: self.steps_ago.pack(),
        }
    }

    fn unpack(inspection: &msg::Inspection) -> Result<Self, Malformed> {
        let from = Point::from_message(&inspection.from_place)?;
        let mut new =
            Self::new(from, Point::from_message(&inspection.to_place)?, inspection.exposure);
        new.steps_ago = Vec::unpack(&inspection.steps_ago)?;
        Ok(new)
    }
}

impl Wire for Event {
    type Message = msg::Event;

    fn pack(&self) -> msg::Event {
        let Self { time_s, plan, step, last_step, kind, text, .. } = self.clone();
        msg::Event {
            stamp: stamp(time_s),
            plan,
            step,
            last_step,
            kind: encode(&EVENT_KINDS, kind),
            text,
        }
    }

    fn unpack(event: &msg::Event) -> Result<Self, Malformed> {
        let kind = decode("kind", &EVENT_KINDS, event.kind)?;
        let mut new = Self::new(seconds(&event.stamp), kind, event.text.clone());
        (new.plan, new.step, new.last_step) = (event.plan, event.step, event.last_step);
        Ok(new)
    }
}
