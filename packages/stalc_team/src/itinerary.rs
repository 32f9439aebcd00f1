//! From a course to stages: the trips that are driven together, one stage after another.

use std::collections::VecDeque;
use std::sync::Arc;

use stalc_graph::Field;
use stalc_grid::{Path, Point};
use stalc_planner::{Plan, Step};

use crate::traffic::{Berth, Trip};
use crate::{Course, Sortie};

/// Trips that must all end before the next stage begins.
#[derive(Clone, Debug, Default)]
pub(crate) struct Stage {
    /// The first of the plan's steps that it drives, or prepares; from 1.
    pub(crate) step: u32,
    /// How many steps it drives; none if it only gets watchers into place.
    pub(crate) steps: usize,
    pub(crate) trips: Vec<Trip>,
    /// Each watcher, and the point that it faces.
    pub(crate) watchers: Vec<(usize, Point)>,
    pub(crate) sorties: Vec<Sortie>,
}

impl Stage {
    pub(crate) fn last_step(&self) -> u32 {
        self.step + self.steps.saturating_sub(1) as u32
    }
}

/// The stages of a course; at least one.
pub(crate) fn stages(course: &Course) -> VecDeque<Stage> {
    match &course.plan {
        Some(plan) => Itinerary::new(course, plan).stages(plan),
        None => VecDeque::from([tour_stage(course)]),
    }
}

/// All tours at once. Each hop is a trip, so that no way round a team-mate skips a task.
fn tour_stage(course: &Course) -> Stage {
    let hops = course.routes.iter().flat_map(|route| {
        let robot = course.orders.robot_index(&route.robot);
        route.paths.iter().filter_map(move |path| Some((robot?, path)))
    });
    let trip = |(line, (robot, path)): (usize, (usize, &Path))| Trip {
        robot,
        line,
        guide: Arc::new(path.clone()),
        berth: Berth::at_goal(path.end()),
    };
    Stage { step: 1, steps: 1, trips: hops.enumerate().map(trip).collect(), ..Stage::default() }
}

/// Steps that are driven without a stop.
struct Bound {
    step: u32,
    steps: usize,
    lines: Vec<Line>,
    /// Each watcher, its node's place, and a path that it watches.
    watches: Vec<(usize, Point, Arc<Path>)>,
    sorties: Vec<Sortie>,
}

/// A coalition and its way.
struct Line {
    robots: Vec<usize>,
    guide: Arc<Path>,
}

impl Bound {
    fn new(course: &Course, step: u32, of_step: &Step) -> Self {
        let indices = |names: &[String]| -> Vec<usize> {
            let mut robots: Vec<_> =
                names.iter().filter_map(|name| course.orders.robot_index(name)).collect();
            robots.sort_unstable();
            robots
        };
        let lines = of_step.moves.iter().filter_map(|crossing| {
            let guide = Arc::new(course.edge_path(&crossing.from, &crossing.to)?);
            Some(Line { robots: indices(&crossing.robots), guide })
        });
        let watches = of_step.watches.iter().filter_map(|watch| {
            let place = node_place(course, &watch.node)?;
            let path = Arc::new(course.edge_path(&watch.from, &watch.to)?);
            Some(indices(&watch.robots).into_iter().map(move |robot| (robot, place, path.clone())))
        });
        let sorties = course.sorties.iter().filter(|sortie| sortie.step == step).cloned().collect();
        Self {
            step,
            steps: 1,
            lines: lines.collect(),
            watches: watches.flatten().collect(),
            sorties,
        }
    }

    /// Takes in the next step, if nothing happens in it but that coalitions drive on as they are.
    fn absorb(&mut self, next: &Bound, field: &Field) -> bool {
        let plain = |bound: &Bound| bound.watches.is_empty() && bound.sorties.is_empty();
        let earlier = |line: &Line| self.lines.iter().position(|own| own.robots == line.robots);
        let Some(continued) = next.lines.iter().map(earlier).collect::<Option<Vec<_>>>() else {
            return false;
        };
        if !plain(self) || !plain(next) {
            return false;
        }
        for (own, line) in continued.into_iter().zip(&next.lines) {
            self.lines[own].guide = Arc::new(joined(&self.lines[own].guide, &line.guide, field));
        }
        self.steps += 1;
        true
    }

    fn line_of(&self, robot: usize) -> Option<&Line> {
        self.lines.iter().find(|line| line.robots.contains(&robot))
    }
}

struct Itinerary<'a> {
    course: &'a Course,
    bounds: Vec<Bound>,
}

impl<'a> Itinerary<'a> {
    fn new(course: &'a Course, plan: &Plan) -> Self {
        let mut bounds: Vec<Bound> = Vec::new();
        for (step, of_step) in (1..).zip(&plan.steps) {
            let next = Bound::new(course, step, of_step);
            if !bounds.last_mut().is_some_and(|last| last.absorb(&next, &course.graph.field)) {
                bounds.push(next);
            }
        }
        Self { course, bounds }
    }

    fn stages(&self, plan: &Plan) -> VecDeque<Stage> {
        let mut stages = VecDeque::new();
        for (index, bound) in self.bounds.iter().enumerate() {
            let mut watchers: Vec<(usize, Point)> = Vec::new();
            let mut postings = Vec::new();
            for (robot, place, path) in &bound.watches {
                if watchers.iter().all(|(other, _)| other != robot) {
                    watchers.push((*robot, path.point_at(path.length_m() / 2.0)));
                    postings.push(self.settle(*robot, *place, index, true));
                }
            }
            let stage = Stage { step: bound.step, watchers, ..Stage::default() };
            if !postings.is_empty() {
                stages.push_back(Stage { trips: postings, ..stage.clone() });
            }
            let (trips, sorties) = (self.trips(index), bound.sorties.clone());
            stages.push_back(Stage { steps: bound.steps, trips, sorties, ..stage });
        }
        stages.extend(self.closing_stage(plan));
        if stages.is_empty() {
            stages.push_back(Stage { step: 1, ..Stage::default() });
        }
        // Robots that do not leave at once gather at their start, in cover and out of the way.
        for route in &plan.routes {
            let robot = self.course.orders.robot_index(&route.robot);
            let place = route.nodes.first().and_then(|node| node_place(self.course, node));
            let (Some(robot), Some(place)) = (robot, place) else { continue };
            let leaves = self.bounds.first().is_some_and(|bound| bound.line_of(robot).is_some());
            if !leaves && stages[0].trips.iter().all(|trip| trip.robot != robot) {
                stages[0].trips.push(self.settle(robot, place, 0, false));
            }
        }
        stages
    }

    /// Robots that have watched from around a goal come in to it.
    fn closing_stage(&self, plan: &Plan) -> Option<Stage> {
        let coming_in = |route: &stalc_planner::Route| {
            let robot = self.course.orders.robot_index(&route.robot)?;
            let place = node_place(self.course, route.nodes.last()?)?;
            let mut since_arrival =
                self.bounds.iter().rev().take_while(|bound| bound.line_of(robot).is_none());
            let has_watched = since_arrival.any(|bound| watched_by(robot, bound).next().is_some());
            Some(self.settle(robot, place, self.bounds.len(), false))
                .filter(|trip| has_watched && trip.berth.is_goal)
        };
        let trips: Vec<Trip> = plan.routes.iter().filter_map(coming_in).collect();
        (!trips.is_empty()).then(|| Stage {
            step: plan.steps.len() as u32,
            trips,
            ..Stage::default()
        })
    }

    /// A line that heads for a place which another is leaving lets that one go first.
    fn trips(&self, index: usize) -> Vec<Trip> {
        let lines = &self.bounds[index].lines;
        let mut in_turn: Vec<&Line> = lines.iter().collect();
        in_turn
            .sort_by_key(|line| lines.iter().any(|other| other.guide.start() == line.guide.end()));
        let numbered = (self.course.orders.robots.len()..).zip(in_turn);
        numbered
            .flat_map(|(line, Line { robots, guide })| {
                robots.iter().map(move |&robot| {
                    let berth = self.berth(robot, guide.end(), index, index + 1);
                    Trip { robot, line, guide: guide.clone(), berth }
                })
            })
            .collect()
    }

    /// The trip of a robot that is at its place. Posted for one bound, it needs only that view.
    fn settle(&self, robot: usize, place: Point, index: usize, posted: bool) -> Trip {
        let mut berth = self.berth(robot, place, index, index);
        if posted {
            berth.watched = watched_by(robot, &self.bounds[index]).collect();
        }
        Trip { robot, line: robot, guide: Arc::new(Path::at(place)), berth }
    }

    /// What a robot needs that parks during bound `index`, and waits from bound `waits_from` on.
    fn berth(&self, robot: usize, place: Point, index: usize, waits_from: usize) -> Berth {
        let ahead = &self.bounds[waits_from.min(self.bounds.len())..];
        let waits = ahead.iter().take_while(|bound| bound.line_of(robot).is_none());
        let watched: Vec<_> = waits.clone().flat_map(|bound| watched_by(robot, bound)).collect();
        let at_goal = (self.course.graph.problem.goal.keys())
            .any(|node| node_place(self.course, node).is_some_and(|at| (at - place).norm() < 1e-3));
        let is_goal = at_goal && watched.is_empty() && waits.clone().count() == ahead.len();
        let while_parked = self.bounds.iter().take(waits_from + waits.count() + 1).skip(index);
        let lines = while_parked
            .flat_map(|bound| &bound.lines)
            .filter(|line| line.robots != [robot] && !(is_goal && line.guide.end() == place));
        let guides = |own: bool| {
            lines
                .clone()
                .filter(|line| line.robots.contains(&robot) == own)
                .map(|line| line.guide.clone())
                .collect()
        };
        Berth { place, is_goal, lanes: guides(false), own_lanes: guides(true), watched }
    }
}

fn watched_by(robot: usize, bound: &Bound) -> impl Iterator<Item = Arc<Path>> + '_ {
    bound.watches.iter().filter(move |watch| watch.0 == robot).map(|watch| watch.2.clone())
}

fn node_place(course: &Course, id: &str) -> Option<Point> {
    course.graph.node_index(id).map(|node| course.graph.nodes[node].at)
}

/// One path after another, with the corner at their node cut as far as is clear and as hidden.
fn joined(first: &Path, second: &Path, field: &Field) -> Path {
    const LONGEST_CUT_M: usize = 60;
    let clearance_m = field.rules.min_clearance_m + 0.4;
    let cut = |cut_m: f64| {
        let (leave_m, join_m) = ((first.length_m() - cut_m).max(0.0), cut_m.min(second.length_m()));
        let line = Path::through([first.point_at(leave_m), second.point_at(join_m)])?;
        let corner = [first.slice(leave_m, first.length_m()), second.slice(0.0, join_m)];
        let exposure: f64 = corner.iter().map(|part| field.exposure(part)).sum();
        let as_good = field.clearance.is_clear(line.start(), line.end(), clearance_m)
            && field.exposure(&line) <= exposure + 0.05;
        as_good.then_some((leave_m, join_m))
    };
    // The cut grows from the node outwards, so it never jumps to the far side of an obstacle.
    let cuts = (1..=LONGEST_CUT_M).map(|cut_m| cut(cut_m as f64));
    let (leave_m, join_m) = cuts.map_while(|cut| cut).last().unwrap_or((first.length_m(), 0.0));
    let mut path = first.slice(0.0, leave_m);
    path.extend(second.slice(join_m, second.length_m()).points().iter().copied());
    path
}
