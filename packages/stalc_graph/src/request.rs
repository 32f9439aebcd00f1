//! What a graph is made for.

use serde::{Deserialize, Serialize};
use stalc_grid::{Observer, Point, Polygon};

use crate::settings::within;
use crate::{GraphError, GraphSettings};

/// Everything but the terrain that a graph depends on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct GraphRequest {
    /// Who may see the robots.
    pub observers: Vec<Observer>,
    /// Areas that no path enters. A robot inside one gets a way out.
    pub keep_outs: Vec<Polygon>,
    /// Places where the way is shut: no edge passes within `closure_radius_m`.
    pub closures: Vec<Point>,
    /// Where the robots stand.
    pub robots: Vec<Start>,
    /// Where they must go. Without goals, the graph has a field and no nodes.
    pub goals: Vec<Goal>,
    /// The radius that a robot sweeps in a turn on the spot.
    pub robot_radius_m: f64,
    /// Whether edges get the uncertainty of their cost, for scouts to reduce.
    pub scouts: bool,
    /// The tuning.
    pub settings: GraphSettings,
    /// Seeds the observers' draws.
    pub seed: u64,
}

/// Where a robot stands.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Start {
    /// The robot's name.
    pub name: String,
    /// Its place.
    pub at: Point,
}

/// Where robots must go.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Goal {
    /// The place.
    pub at: Point,
    /// At least this many must arrive.
    pub robots: usize,
}

impl Start {
    /// A robot at a place.
    pub fn new(name: impl Into<String>, at: Point) -> Self {
        Self { name: name.into(), at }
    }
}

impl Goal {
    /// A place that at least this many robots must reach.
    pub fn new(at: Point, robots: usize) -> Self {
        Self { at, robots }
    }
}

impl Default for GraphRequest {
    /// An empty request for Warthogs.
    fn default() -> Self {
        Self {
            observers: Vec::new(),
            keep_outs: Vec::new(),
            closures: Vec::new(),
            robots: Vec::new(),
            goals: Vec::new(),
            robot_radius_m: 1.03,
            scouts: false,
            settings: GraphSettings::default(),
            seed: 0,
        }
    }
}

impl GraphRequest {
    /// Checks all that can be checked without the terrain.
    pub fn validate(&self) -> Result<(), GraphError> {
        self.settings.validate()?;
        within("robot_radius_m", self.robot_radius_m, 0.05..=10.0)?;
        within("number of observers", self.observers.len() as f64, 0.0..=256.0)?;
        within("number of robots", self.robots.len() as f64, 0.0..=1000.0)?;
        within("number of goals", self.goals.len() as f64, 0.0..=100.0)?;
        for (i, observer) in self.observers.iter().enumerate() {
            validate_observer(&format!("observers[{i}]"), observer)?;
        }
        for (i, keep_out) in self.keep_outs.iter().enumerate() {
            let key = format!("keep_outs[{i}]");
            within(&format!("{key}: number of corners"), keep_out.corners.len() as f64, 3.0..=1e4)?;
            keep_out.corners.iter().try_for_each(|corner| validate_place(&key, corner))?;
        }
        for (i, closure) in self.closures.iter().enumerate() {
            validate_place(&format!("closures[{i}]"), closure)?;
        }
        self.validate_team()
    }

    fn validate_team(&self) -> Result<(), GraphError> {
        for (i, robot) in self.robots.iter().enumerate() {
            validate_place(&format!("robots[{i}].at"), &robot.at)?;
            if self.robots[..i].iter().any(|other| other.name == robot.name) {
                let cause = format!("{} is used twice", robot.name);
                return Err(GraphError::Invalid { key: format!("robots[{i}].name"), cause });
            }
        }
        for (i, goal) in self.goals.iter().enumerate() {
            validate_place(&format!("goals[{i}].at"), &goal.at)?;
            within(&format!("goals[{i}].robots"), goal.robots as f64, 1.0..=1000.0)?;
        }
        let needed: usize = self.goals.iter().map(|goal| goal.robots).sum();
        if needed > self.robots.len() {
            let cause = format!("need {needed} robot(s), but the team has {}", self.robots.len());
            return Err(GraphError::Invalid { key: "goals".to_owned(), cause });
        }
        Ok(())
    }
}

fn validate_place(key: &str, place: &Point) -> Result<(), GraphError> {
    place.iter().try_for_each(|&coordinate| within(key, coordinate, -1e7..=1e7))
}

fn validate_observer(key: &str, observer: &Observer) -> Result<(), GraphError> {
    validate_place(&format!("{key}.at"), &observer.at)?;
    within(&format!("{key}.height"), observer.height_m, 0.0..=1e4)?;
    within(&format!("{key}.range"), observer.range_m, 0.001..=1e7)?;
    within(&format!("{key}.draws"), observer.draws as f64, 1.0..=4096.0)?;
    let [[xx, xy], [yx, yy]] = observer.covariance_m2;
    let slack = 1e-9 * (1.0 + xx + yy);
    let variances_fit = [xx, yy].iter().all(|variance| (0.0..=1e12).contains(variance));
    if variances_fit && (xy - yx).abs() <= slack && xy.abs() <= (xx * yy).sqrt() + slack {
        return Ok(());
    }
    let cause = "must be finite, symmetric and positive semi-definite".to_owned();
    Err(GraphError::Invalid { key: format!("{key}.covariance"), cause })
}
