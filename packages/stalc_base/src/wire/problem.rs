//! The team-planning problem.

use r2r::stalc_msgs::msg;
use stalc_planner::{Edge, Node, Overwatch, Problem, Scouts, Start};
use stalc_ros::Malformed;

use super::Wire;

impl Wire for Problem {
    type Message = msg::Problem;

    fn pack(&self) -> msg::Problem {
        let node = |node: &Node| {
            let (robots, unnamed) = match self.start.get(&node.id) {
                Some(Start::Names(names)) => (names.clone(), 0),
                Some(Start::Count(count)) => (Vec::new(), count.pack()),
                None => (Vec::new(), 0),
            };
            let goal = self.goal.get(&node.id).map_or(0, usize::pack);
            msg::ProblemNode { id: node.id.clone(), robots, unnamed, goal }
        };
        msg::Problem {
            nodes: self.nodes.iter().map(node).collect(),
            edges: self.edges.pack(),
            overwatch: self.overwatch.pack(),
            steps: self.steps.pack(),
            time_weight: self.time_weight,
            min_edge_cost: self.min_edge_cost,
            scouts: self.scouts.pack(),
        }
    }

    fn unpack(message: &msg::Problem) -> Result<Self, Malformed> {
        let mut problem = Self::default();
        problem.edges = Vec::unpack(&message.edges)?;
        problem.overwatch = Vec::unpack(&message.overwatch)?;
        problem.steps = Option::unpack(&message.steps)?;
        (problem.time_weight, problem.min_edge_cost) = (message.time_weight, message.min_edge_cost);
        problem.scouts = Option::unpack(&message.scouts)?;
        for node in &message.nodes {
            problem.nodes.push(Node::new(&node.id));
            problem.start.extend(start(node)?.map(|start| (node.id.clone(), start)));
            problem.goal.extend((node.goal > 0).then(|| (node.id.clone(), node.goal as usize)));
        }
        Ok(problem)
    }
}

fn start(node: &msg::ProblemNode) -> Result<Option<Start>, Malformed> {
    match (node.robots.len(), node.unnamed) {
        (0, 0) => Ok(None),
        (0, count) => Ok(Some(Start::Count(count as usize))),
        (_, 0) => Ok(Some(Start::Names(node.robots.clone()))),
        _ => Err(Malformed::new(format!("node {:?} has both robots and unnamed", node.id))),
    }
}

impl Wire for Edge {
    type Message = msg::ProblemEdge;

    fn pack(&self) -> msg::ProblemEdge {
        msg::ProblemEdge {
            from_node: self.from.clone(),
            to_node: self.to.clone(),
            cost: self.cost,
            desired_robots: self.desired_robots.pack(),
            shortfall_cost: self.shortfall_cost,
            teaming_reward: self.teaming_reward,
            min_cost: self.min_cost.into_iter().collect(),
            one_way: self.one_way,
            uncertainty_low: self.uncertainty_low,
            uncertainty_high: self.uncertainty_high,
            inspected_ago: self.inspected_ago.pack(),
        }
    }

    fn unpack(edge: &msg::ProblemEdge) -> Result<Self, Malformed> {
        let mut new = Self::new(&edge.from_node, &edge.to_node, edge.cost);
        new.desired_robots = edge.desired_robots as usize;
        (new.shortfall_cost, new.teaming_reward) = (edge.shortfall_cost, edge.teaming_reward);
        new.min_cost = edge.min_cost.first().copied();
        new.one_way = edge.one_way;
        (new.uncertainty_low, new.uncertainty_high) = (edge.uncertainty_low, edge.uncertainty_high);
        new.inspected_ago = Vec::unpack(&edge.inspected_ago)?;
        Ok(new)
    }
}

impl Wire for Overwatch {
    type Message = msg::Overwatch;

    fn pack(&self) -> msg::Overwatch {
        msg::Overwatch {
            node: self.node.clone(),
            from_node: self.from.clone(),
            to_node: self.to.clone(),
            benefit: self.benefit,
            full_robots: self.full_robots.pack(),
            extra_reward: self.extra_reward,
            one_way: self.one_way,
        }
    }

    fn unpack(watch: &msg::Overwatch) -> Result<Self, Malformed> {
        let mut new = Self::new(&watch.node, &watch.from_node, &watch.to_node, watch.benefit);
        new.full_robots = watch.full_robots as usize;
        (new.extra_reward, new.one_way) = (watch.extra_reward, watch.one_way);
        Ok(new)
    }
}

impl Wire for Scouts {
    type Message = msg::Scouts;

    fn pack(&self) -> msg::Scouts {
        msg::Scouts {
            count: self.count.pack(),
            steps: self.steps.pack(),
            cost_factor: self.cost_factor,
            launch_scale: self.launch_scale,
            optimism: self.optimism,
            explore_weight: self.explore_weight,
            memory: self.memory.pack(),
        }
    }

    fn unpack(scouts: &msg::Scouts) -> Result<Self, Malformed> {
        let mut new = Self::default();
        (new.count, new.steps) = (scouts.count as usize, scouts.steps as usize);
        (new.cost_factor, new.launch_scale) = (scouts.cost_factor, scouts.launch_scale);
        (new.optimism, new.explore_weight) = (scouts.optimism, scouts.explore_weight);
        new.memory = scouts.memory as usize;
        Ok(new)
    }
}
