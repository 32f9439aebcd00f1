//! From a course to stages: the trips that are driven together, one stage after another.

mod bounds;

use std::collections::VecDeque;
use std::sync::Arc;

use stalc_grid::{Path, Point};
use stalc_planner::Plan;

use self::bounds::{Bound, Line, bounds};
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
        Some(plan) => Itinerary { course, bounds: bounds(course, plan) }.stages(plan),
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

struct Itinerary<'a> {
    course: &'a Course,
    bounds: Vec<Bound>,
}

impl Itinerary<'_> {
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
            let place = route.nodes.first().and_then(|node| self.course.node_place(node));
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
            let place = self.course.node_place(route.nodes.last()?)?;
            let mut since_arrival =
                self.bounds.iter().rev().take_while(|bound| bound.line_of(robot).is_none());
            let has_watched = since_arrival.any(|bound| bound.watched_by(robot).next().is_some());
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
            berth.watched = self.bounds[index].watched_by(robot).collect();
        }
        Trip { robot, line: robot, guide: Arc::new(Path::at(place)), berth }
    }

    /// What a robot needs that parks during bound `index`, and waits from bound `waits_from` on.
    fn berth(&self, robot: usize, place: Point, index: usize, waits_from: usize) -> Berth {
        let ahead = &self.bounds[waits_from.min(self.bounds.len())..];
        let waits = ahead.iter().take_while(|bound| bound.line_of(robot).is_none());
        let watched: Vec<_> = waits.clone().flat_map(|bound| bound.watched_by(robot)).collect();
        let at_goal = (self.course.graph.problem.goal.keys())
            .any(|node| self.course.node_place(node).is_some_and(|at| (at - place).norm() < 1e-3));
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
