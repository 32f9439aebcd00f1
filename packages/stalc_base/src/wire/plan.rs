//! The team plan.

use r2r::stalc_msgs::msg;
use stalc_planner::{FORMAT_VERSION, Move, Plan, Route, Sortie, Status, Step, Watch};
use stalc_ros::Malformed;

use super::Wire;

impl Wire for Plan {
    type Message = msg::Plan;

    fn pack(&self) -> msg::Plan {
        let route = |Route { robot, nodes }| msg::PlanRoute { robot, nodes };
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
        let route = |msg::PlanRoute { robot, nodes }| Route { robot, nodes };
        Ok(Self {
            version: FORMAT_VERSION,
            status: if plan.optimal { Status::Optimal } else { Status::Feasible },
            cost: plan.cost,
            lower_bound: plan.lower_bound,
            horizon: plan.horizon as usize,
            routes: plan.routes.iter().cloned().map(route).collect(),
            steps: Vec::unpack(&plan.steps)?,
        })
    }
}

impl Wire for Step {
    type Message = msg::PlanStep;

    fn pack(&self) -> msg::PlanStep {
        let crossing = |Move { from, to, robots, cost }| msg::PlanMove {
            from_node: from,
            to_node: to,
            robots,
            cost,
        };
        let watch = |Watch { node, robots, from, to, saves }| msg::PlanWatch {
            node,
            robots,
            from_node: from,
            to_node: to,
            saves,
        };
        let sortie = |Sortie { carrier, lands_on, nodes, cost }| msg::PlanSortie {
            carrier,
            lands_on,
            nodes,
            cost,
        };
        msg::PlanStep {
            cost: self.cost,
            time_cost: self.time_cost,
            uncertainty_cost: self.uncertainty_cost,
            moves: self.moves.iter().cloned().map(crossing).collect(),
            watches: self.watches.iter().cloned().map(watch).collect(),
            sorties: self.sorties.iter().cloned().map(sortie).collect(),
        }
    }

    fn unpack(step: &msg::PlanStep) -> Result<Self, Malformed> {
        let crossing = |msg::PlanMove { from_node: from, to_node: to, robots, cost }| Move {
            from,
            to,
            robots,
            cost,
        };
        let watch = |msg::PlanWatch { node, robots, from_node: from, to_node: to, saves }| Watch {
            node,
            robots,
            from,
            to,
            saves,
        };
        let sortie = |msg::PlanSortie { carrier, lands_on, nodes, cost }| Sortie {
            carrier,
            lands_on,
            nodes,
            cost,
        };
        Ok(Self {
            cost: step.cost,
            time_cost: step.time_cost,
            uncertainty_cost: step.uncertainty_cost,
            moves: step.moves.iter().cloned().map(crossing).collect(),
            watches: step.watches.iter().cloned().map(watch).collect(),
            sorties: step.sorties.iter().cloned().map(sortie).collect(),
        })
    }
}
