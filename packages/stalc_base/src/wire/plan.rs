//! The team plan.

use r2r::stalc_msgs::msg;
use stalc_planner::{Move, Plan, Route, Sortie, Status, Step, Watch};
use stalc_ros::Malformed;

use super::Wire;

impl Wire for Plan {
    type Message = msg::Plan;

    fn pack(&self) -> msg::Plan {
        let route = |Route { robot, nodes, .. }| msg::PlanRoute { robot, nodes };
        msg::Plan {
            optimal: self.status == Status::Optimal,
            cost: self.cost,
            lower_bound: self.lower_bound,
            horizon: self.horizon.pack(),
            routes: self.routes.iter().cloned().map(route).collect(),
            steps: self.steps.pack(),
        }
    }

    fn unpack(plan: &msg::Plan) -> Result<Self, Malformed> {
        if plan.routes.iter().any(|route| route.nodes.len() != plan.steps.len() + 1) {
            return Err(Malformed::new("a route is not one node longer than the steps"));
        }
        let route = |msg::PlanRoute { robot, nodes }| Route::new(robot, nodes);
        let mut new = Self::default();
        new.status = if plan.optimal { Status::Optimal } else { Status::Feasible };
        (new.cost, new.lower_bound) = (plan.cost, plan.lower_bound);
        new.horizon = plan.horizon as usize;
        new.routes = plan.routes.iter().cloned().map(route).collect();
        new.steps = Vec::unpack(&plan.steps)?;
        Ok(new)
    }
}

impl Wire for Step {
    type Message = msg::PlanStep;

    fn pack(&self) -> msg::PlanStep {
        let Self { cost, time_cost, uncertainty_cost, .. } = *self;
        let (moves, watches, sorties) =
            (self.moves.pack(), self.watches.pack(), self.sorties.pack());
        msg::PlanStep { cost, time_cost, uncertainty_cost, moves, watches, sorties }
    }

    fn unpack(step: &msg::PlanStep) -> Result<Self, Malformed> {
        let mut new = Self::default();
        (new.cost, new.time_cost) = (step.cost, step.time_cost);
        new.uncertainty_cost = step.uncertainty_cost;
        new.moves = Vec::unpack(&step.moves)?;
        new.watches = Vec::unpack(&step.watches)?;
        new.sorties = Vec::unpack(&step.sorties)?;
        Ok(new)
    }
}

impl Wire for Move {
    type Message = msg::PlanMove;

    fn pack(&self) -> msg::PlanMove {
        let Self { from: from_node, to: to_node, robots, cost, .. } = self.clone();
        msg::PlanMove { from_node, to_node, robots, cost }
    }

    fn unpack(crossing: &msg::PlanMove) -> Result<Self, Malformed> {
        let msg::PlanMove { from_node, to_node, robots, cost } = crossing.clone();
        let mut new = Self::default();
        (new.from, new.to, new.robots, new.cost) = (from_node, to_node, robots, cost);
        Ok(new)
    }
}

impl Wire for Watch {
    type Message = msg::PlanWatch;

    fn pack(&self) -> msg::PlanWatch {
        let Self { node, robots, from: from_node, to: to_node, saves, .. } = self.clone();
        msg::PlanWatch { node, robots, from_node, to_node, saves }
    }

    fn unpack(watch: &msg::PlanWatch) -> Result<Self, Malformed> {
        let msg::PlanWatch { node, robots, from_node, to_node, saves } = watch.clone();
        let mut new = Self::default();
        (new.node, new.robots, new.saves) = (node, robots, saves);
        (new.from, new.to) = (from_node, to_node);
        Ok(new)
    }
}

impl Wire for Sortie {
    type Message = msg::PlanSortie;

    fn pack(&self) -> msg::PlanSortie {
        let Self { carrier, lands_on, nodes, cost, .. } = self.clone();
        msg::PlanSortie { carrier, lands_on, nodes, cost }
    }

    fn unpack(sortie: &msg::PlanSortie) -> Result<Self, Malformed> {
        let msg::PlanSortie { carrier, lands_on, nodes, cost } = sortie.clone();
        let mut new = Self::default();
        (new.carrier, new.lands_on, new.nodes, new.cost) = (carrier, lands_on, nodes, cost);
        Ok(new)
    }
}
