//! The changes that an operator can ask for.

use r2r::stalc_msgs::msg;
use stalc_grid::{Observer, Point, Polygon};
use stalc_ros::{FromMessage, Malformed, ToMessage};
use stalc_team::Edit;

use super::Wire;

const ADD_OBSERVER: u8 = msg::Edit::ADD_OBSERVER as u8;
const MOVE_OBSERVER: u8 = msg::Edit::MOVE_OBSERVER as u8;
const REMOVE_OBSERVER: u8 = msg::Edit::REMOVE_OBSERVER as u8;
const SET_GOALS: u8 = msg::Edit::SET_GOALS as u8;
const ADD_KEEP_OUT: u8 = msg::Edit::ADD_KEEP_OUT as u8;
const LIFT_KEEP_OUT: u8 = msg::Edit::LIFT_KEEP_OUT as u8;
const BLOCK_EDGE: u8 = msg::Edit::BLOCK_EDGE as u8;
const REOPEN_EDGE: u8 = msg::Edit::REOPEN_EDGE as u8;
const TAKE_OUT: u8 = msg::Edit::TAKE_OUT as u8;
const BRING_BACK: u8 = msg::Edit::BRING_BACK as u8;
const SET_HASTE: u8 = msg::Edit::SET_HASTE as u8;
const SET_OVERWATCH_SCALE: u8 = msg::Edit::SET_OVERWATCH_SCALE as u8;
const ADD_TASK: u8 = msg::Edit::ADD_TASK as u8;
const MOVE_TASK: u8 = msg::Edit::MOVE_TASK as u8;
const REMOVE_TASK: u8 = msg::Edit::REMOVE_TASK as u8;

impl Wire for Edit {
    type Message = msg::Edit;

    fn pack(&self) -> msg::Edit {
        use msg::Edit as Message;
        let of = |kind| Message { kind, ..Message::default() };
        let listed = |kind, index: usize| Message { index: index.pack(), ..of(kind) };
        // Names come from a web page, and r2r panics on a NUL.
        let text = |name: String| name.replace('\0', "\u{fffd}");
        match self.clone() {
            Self::AddObserver { observer } => {
                Message { observer: observer.pack(), ..of(ADD_OBSERVER) }
            }
            Self::MoveObserver { index, to } => {
                Message { at: to.to_message(), ..listed(MOVE_OBSERVER, index) }
            }
            Self::RemoveObserver { index } => listed(REMOVE_OBSERVER, index),
            Self::SetGoals { goals } => Message { goals: goals.pack(), ..of(SET_GOALS) },
            Self::AddKeepOut { area } => Message { area: area.to_message(), ..of(ADD_KEEP_OUT) },
            Self::LiftKeepOut { index } => listed(LIFT_KEEP_OUT, index),
            Self::BlockEdge { from, to } => {
                Message { from_node: text(from), to_node: text(to), ..of(BLOCK_EDGE) }
            }
            Self::ReopenEdge { index } => listed(REOPEN_EDGE, index),
            Self::TakeOut { robot } => Message { robot: text(robot), ..of(TAKE_OUT) },
            Self::BringBack { robot } => Message { robot: text(robot), ..of(BRING_BACK) },
            Self::SetHaste { haste } => Message { value: haste, ..of(SET_HASTE) },
            Self::SetOverwatchScale { scale } => {
                Message { value: scale, ..of(SET_OVERWATCH_SCALE) }
            }
            Self::AddTask { at } => Message { at: at.to_message(), ..of(ADD_TASK) },
            Self::MoveTask { id, to } => Message { task: id, at: to.to_message(), ..of(MOVE_TASK) },
            Self::RemoveTask { id } => Message { task: id, ..of(REMOVE_TASK) },
            // The manager refuses a kind of zero.
            _ => of(0),
        }
    }

    fn unpack(edit: &msg::Edit) -> Result<Self, Malformed> {
        let (index, id, at) = (edit.index as usize, edit.task, Point::from_message(&edit.at));
        Ok(match edit.kind {
            ADD_OBSERVER => Self::AddObserver { observer: Observer::unpack(&edit.observer)? },
            MOVE_OBSERVER => Self::MoveObserver { index, to: at? },
            REMOVE_OBSERVER => Self::RemoveObserver { index },
            SET_GOALS => Self::SetGoals { goals: Vec::unpack(&edit.goals)? },
            ADD_KEEP_OUT => Self::AddKeepOut { area: Polygon::from_message(&edit.area)? },
            LIFT_KEEP_OUT => Self::LiftKeepOut { index },
            BLOCK_EDGE => {
                Self::BlockEdge { from: edit.from_node.clone(), to: edit.to_node.clone() }
            }
            REOPEN_EDGE => Self::ReopenEdge { index },
            TAKE_OUT => Self::TakeOut { robot: edit.robot.clone() },
            BRING_BACK => Self::BringBack { robot: edit.robot.clone() },
            SET_HASTE => Self::SetHaste { haste: edit.value },
            SET_OVERWATCH_SCALE => Self::SetOverwatchScale { scale: edit.value },
            ADD_TASK => Self::AddTask { at: at? },
            MOVE_TASK => Self::MoveTask { id, to: at? },
            REMOVE_TASK => Self::RemoveTask { id },
            kind => return Err(Malformed::new(format!("an edit has the unknown kind {kind}"))),
        })
    }
}
