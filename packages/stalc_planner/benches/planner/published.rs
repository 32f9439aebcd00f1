//! The program of Dimmig, Wolfe and Moore (2023, table III) on HiGHS, and the generic one with
//! variables for each robot. Both get a row for the floor on an edge's cost, which the paper assumes.

use good_lp::solvers::highs::highs;
use good_lp::{
    Constraint, Expression, ProblemVariables, Solution, SolverModel, constraint, variable,
};

use crate::graph::{Arc, Graph};

pub(crate) fn by_counts(graph: &Graph) -> Option<f64> {
    solve(graph, std::slice::from_ref(&graph.start))
}

pub(crate) fn by_robots(graph: &Graph) -> Option<f64> {
    let alone =
        |start: usize| (0..graph.start.len()).map(|node| usize::from(node == start)).collect();
    solve(graph, &graph.robots().into_iter().map(alone).collect::<Vec<_>>())
}

#[derive(Default)]
struct Program {
    variables: ProblemVariables,
    rows: Vec<Constraint>,
    objective: Expression,
}

/// Each of `flows` is a set of robots with variables of its own, given by its counts at the start.
fn solve(graph: &Graph, flows: &[Vec<usize>]) -> Option<f64> {
    let (nodes, team) = (graph.start.len(), graph.robots().len() as f64);
    let mut program = Program::default();
    // By step, then by location: the nodes first, then the arcs.
    let mut robots = vec![vec![Expression::default(); nodes + graph.arcs.len()]; graph.steps + 1];
    flows.iter().for_each(|start| program.add_flow(graph, start, &mut robots));
    for (step, robots) in robots[..graph.steps].iter().enumerate() {
        let moved = program.variables.add(variable().binary());
        program.objective += graph.time_weight * (step + 1) as f64 * moved;
        program.rows.push(constraint!(team * moved >= robots[nodes..].iter().sum::<Expression>()));
        for (arc, movers) in graph.arcs.iter().zip(&robots[nodes..]) {
            program.add_costs(arc, movers, robots, team);
        }
    }
    for (present, &goal) in robots[graph.steps].iter().zip(&graph.goal) {
        program.rows.push(constraint!(present.clone() >= goal as f64));
    }
    let solver = highs(program.variables.minimise(&program.objective));
    let solution = solver
        .set_option("mip_rel_gap", 1e-6)
        .set_threads(1)
        .with_all(program.rows)
        .solve()
        .ok()?;
    Some(solution.eval(&program.objective))
}

impl Program {
    /// Equations 15, 17 and 18. After the last step everyone rests.
    fn add_flow(&mut self, graph: &Graph, start: &[usize], robots: &mut [Vec<Expression>]) {
        let size = start.iter().sum::<usize>() as f64;
        let mut present: Vec<Expression> =
            start.iter().map(|&count| (count as f64).into()).collect();
        for (step, robots) in robots.iter_mut().enumerate() {
            let arcs =
                graph.arcs.iter().filter(|_| step < graph.steps).map(|arc| (arc.from, arc.to));
            let locations = (0..start.len()).map(|node| (node, node)).chain(arcs);
            let (mut next, mut everyone) =
                (vec![Expression::default(); start.len()], Expression::default());
            for ((from, to), total) in locations.zip(robots) {
                let count = self.variables.add(variable().integer().min(0).max(size));
                *total += count;
                everyone += count;
                present[from] -= count;
                next[to] += count;
            }
            self.rows.push(constraint!(everyone == size));
            self.rows
                .extend(std::mem::replace(&mut present, next).into_iter().map(|left| left.eq(0)));
        }
    }

    /// Equations 5, 6, 8 to 10 and 13.
    fn add_costs(&mut self, arc: &Arc, movers: &Expression, waiting: &[Expression], team: f64) {
        let edge = arc.edge;
        let (used, crossing) =
            (self.variables.add(variable().binary()), self.variables.add(variable().min(0)));
        self.rows.push(constraint!(team * used >= movers.clone()));
        let shortfall = (edge.desired_robots > 1).then_some(edge.shortfall_cost);
        for slope in shortfall.into_iter().chain([edge.teaming_reward]) {
            let fixed = edge.cost + slope * edge.desired_robots as f64;
            self.rows.push(constraint!(crossing >= fixed * used - slope * movers.clone()));
        }
        let mut total = Expression::from(crossing);
        for &(node, watch) in &arc.posts {
            let (relief, full) = (self.variables.add(variable().min(0)), watch.full_robots as f64);
            let (each, watchers) = (watch.benefit / full, || waiting[node].clone());
            self.rows.push(constraint!(relief <= each * watchers()));
            self.rows.push(constraint!(
                relief <= watch.benefit + watch.extra_reward * (watchers() - full)
            ));
            self.rows.push(constraint!(relief <= each * team * movers.clone()));
            total -= relief;
        }
        self.rows.push(constraint!(total.clone() >= arc.floor * used));
        self.objective += total;
    }
}
