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
        }
    }

    fn unpack(orders: &msg::Orders) -> Result<Self, Malformed> {
        let mut new = Self::default();
        new.robots = Vec::unpack(&orders.robots)?;
        new.taken_out.clone_from(&orders.taken_out);
        new.observers = Vec::unpack(&orders.observers)?;
        new.goals = Vec::unpack(&orders.goals)?;
        new.tasks = Vec::unpack(&orders.tasks)?;
        new.keep_outs = Vec::from_message(&orders.keep_outs)?;
        new.closures = Vec::from_message(&orders.closures)?;
        (new.haste, new.overwatch_scale) = (orders.haste, orders.overwatch_scale);
        new.scouts = Option::unpack(&orders.scouts)?;
        Ok(new)
    }
}

impl Wire for Start {
    type Message = msg::RobotPlace;

    fn pack(&self) -> msg::RobotPlace {
        msg::RobotPlace { name: self.name.clone(), at: self.at.to_message() }
    }

    fn unpack(robot: &msg::RobotPlace) -> Result<Self, Malformed> {
        Ok(Self::new(&robot.name, Point::from_message(&robot.at)?))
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
        let at = Point::from_message(&observer.at)?;
        let mut new = Self::new(at, 0.0, observer.height_m, observer.range_m);
        new.covariance_m2 = matrix(&observer.covariance_m2)?;
        new.draws = observer.draws as usize;
        Ok(new)
    }
}

impl Wire for Goal {
    type Message = msg::Goal;

    fn pack(&self) -> msg::Goal {
        msg::Goal { at: self.at.to_message(), robots: self.robots.pack() }
    }

    fn unpack(goal: &msg::Goal) -> Result<Self, Malformed> {
        Ok(Self::new(Point::from_message(&goal.at)?, goal.robots as usize))
    }
}

impl Wire for Task {
    type Message = msg::Task;

    fn pack(&self) -> msg::Task {
        msg::Task { id: self.id, at: self.at.to_message(), visited: self.visited }
    }

    fn unpack(task: &msg::Task) -> Result<Self, Malformed> {
        let mut new = Self::new(task.id, Point::from_message(&task.at)?);
        new.visited = task.visited;
        Ok(new)
    }
}
