//! What the operator wants.

use r2r::stalc_msgs::msg;
use stalc_graph::{Goal, Start};
use stalc_grid::{Observer, Point};
use stalc_ros::{FromMessage, Malformed, ToMessage};
use stalc_team::{Orders, Task};

use super::{Wire, matrix};

impl Wire for Orders {
    type Message = msg::Orders;

    fn pack(&self) -> msg::Orders {
        msg::Orders {
            robots: self.robots.pack(),
            taken_out: self.taken_out.clone(),
            observers: self.observers.pack(),
            goals: self.goals.pack(),
            tasks: self.tasks.pack(),
            keep_outs: self.keep_outs.to_message(),
            closures: self.closures.to_message(),
            haste: self.haste,
            overwatch_scale: self.overwatch_scale,
            scouts: self.scouts.pack(),
            scout_speed_mps: self.scout_speed_mps,
        }
    }

    fn unpack(orders: &msg::Orders) -> Result<Self, Malformed> {
        Ok(Self {
            robots: Vec::unpack(&orders.robots)?,
            taken_out: orders.taken_out.clone(),
            observers: Vec::unpack(&orders.observers)?,
            goals: Vec::unpack(&orders.goals)?,
            tasks: Vec::unpack(&orders.tasks)?,
            keep_outs: Vec::from_message(&orders.keep_outs)?,
            closures: Vec::from_message(&orders.closures)?,
            haste: orders.haste,
            overwatch_scale: orders.overwatch_scale,
            scouts: Option::unpack(&orders.scouts)?,
            scout_speed_mps: orders.scout_speed_mps,
        })
    }
}

impl Wire for Start {
    type Message = msg::RobotPlace;

    fn pack(&self) -> msg::RobotPlace {
        msg::RobotPlace { name: self.name.clone(), at: self.at.to_message() }
    }

    fn unpack(robot: &msg::RobotPlace) -> Result<Self, Malformed> {
        Ok(Self { name: robot.name.clone(), at: Point::from_message(&robot.at)? })
    }
}

impl Wire for Observer {
    type Message = msg::Observer;

    fn pack(&self) -> msg::Observer {
        msg::Observer {
            at: self.at.to_message(),
            covariance_m2: self.covariance_m2.concat(),
            height_m: self.height_m,
            range_m: self.range_m,
            draws: self.draws.pack(),
        }
    }

    fn unpack(observer: &msg::Observer) -> Result<Self, Malformed> {
        Ok(Self {
            at: Point::from_message(&observer.at)?,
            covariance_m2: matrix(&observer.covariance_m2)?,
            height_m: observer.height_m,
            range_m: observer.range_m,
            draws: observer.draws as usize,
        })
    }
}

impl Wire for Goal {
    type Message = msg::Goal;

    fn pack(&self) -> msg::Goal {
        msg::Goal { at: self.at.to_message(), robots: self.robots.pack() }
    }

    fn unpack(goal: &msg::Goal) -> Result<Self, Malformed> {
        Ok(Self { at: Point::from_message(&goal.at)?, robots: goal.robots as usize })
    }
}

impl Wire for Task {
    type Message = msg::Task;

    fn pack(&self) -> msg::Task {
        msg::Task { id: self.id, at: self.at.to_message(), visited: self.visited }
    }

    fn unpack(task: &msg::Task) -> Result<Self, Malformed> {
        Ok(Self { id: task.id, at: Point::from_message(&task.at)?, visited: task.visited })
    }
}
