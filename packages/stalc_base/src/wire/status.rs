//! What the manager shows to operators.

use r2r::stalc_msgs::msg;
use stalc_control::Activity;
use stalc_grid::{Point, Pose};
use stalc_ros::geometry::{MAP, header, seconds, stamp};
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
        Ok(Self {
            stamp_s: seconds(&status.header.stamp),
            phase: decode("phase", &PHASES, status.phase)?,
            reason: status.reason.clone(),
            planning: status.planning,
            plan: status.plan,
            step: status.step,
            last_step: status.last_step,
            steps: status.steps,
            robots: Vec::unpack(&status.robots)?,
            found_obstacles: Vec::from_message(&status.found_obstacles)?,
            inspections: Vec::unpack(&status.inspections)?,
            preview: Option::unpack(&status.preview)?,
        })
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
        Ok(Self {
            name: report.name.clone(),
            pose: Pose::from_message(&report.pose)?,
            speed_mps: report.speed_mps,
            age_s: report.age_s.first().copied(),
            presence: decode("presence", &PRESENCES, report.presence)?,
            role: decode("role", &ROLES, report.role)?,
            activity: report.activity.first().map(activity).transpose()?,
            note: report.note.clone(),
        })
    }
}

impl Wire for Preview {
    type Message = msg::Preview;

    fn pack(&self) -> msg::Preview {
        let Self { plan, cost, exposure, present_cost, present_exposure } = *self;
        msg::Preview { plan, cost, exposure, present_cost, present_exposure }
    }

    fn unpack(preview: &msg::Preview) -> Result<Self, Malformed> {
        let msg::Preview { plan, cost, exposure, present_cost, present_exposure } = *preview;
        Ok(Self { plan, cost, exposure, present_cost, present_exposure })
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
        Ok(Self {
            from: Point::from_message(&inspection.from_place)?,
            to: Point::from_message(&inspection.to_place)?,
            exposure: inspection.exposure,
            steps_ago: Vec::unpack(&inspection.steps_ago)?,
        })
    }
}

impl Wire for Event {
    type Message = msg::Event;

    fn pack(&self) -> msg::Event {
        let Self { time_s, plan, step, last_step, kind, text } = self.clone();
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
        let msg::Event { stamp, plan, step, last_step, kind, text } = event.clone();
        let kind = decode("kind", &EVENT_KINDS, kind)?;
        Ok(Self { time_s: seconds(&stamp), plan, step, last_step, kind, text })
    }
}
