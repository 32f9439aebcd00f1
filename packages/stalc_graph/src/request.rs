//! What a graph is made for.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use stalc_grid::{Observer, Point, Polygon, SettingError};

use crate::GraphSettings;

/// Everything but the terrain that a graph depends on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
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
#[non_exhaustive]
pub struct Start {
    /// The robot's name.
    pub name: String,
    /// Its place.
    pub at: Point,
}

/// Where robots must go.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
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
    pub fn validate(&self) -> Result<(), SettingError> {
        self.settings.validate()?;
        SettingError::check("robot_radius_m", self.robot_radius_m, 0.05..=10.0)?;
        SettingError::check("number of observers", self.observers.len(), 0..=100)?;
        SettingError::check("number of robots", self.robots.len(), 0..=200)?;
        SettingError::check("number of goals", self.goals.len(), 0..=50)?;
        // Twice what a mission file may have, since obstacles that robots find are added.
        SettingError::check("number of keep_outs", self.keep_outs.len(), 0..=2_000)?;
        SettingError::check("number of closures", self.closures.len(), 0..=1_000)?;
        each("observers", &self.observers, validate_observer)?;
        each("keep_outs", &self.keep_outs, |Polygon { corners }| {
            SettingError::check("corners", corners.len(), 3..=1_000)?;
            each("corners", corners, |corner| validate_place("", corner))
        })?;
        each("closures", &self.closures, |closure| validate_place("", closure))?;
        self.validate_team()
    }

    fn validate_team(&self) -> Result<(), SettingError> {
        let mut names = BTreeSet::new();
        each("robots", &self.robots, |Start { name, at }| match names.insert(name) {
            true => validate_place("at", at),
            false => Err(SettingError::new("name", format!("{name} is used twice"))),
        })?;
        each("goals", &self.goals, |goal| {
            validate_place("at", &goal.at)?;
            SettingError::check("robots", goal.robots, 1..=200)
        })?;
        let needed: usize = self.goals.iter().map(|goal| goal.robots).sum();
        if needed > self.robots.len() {
            let cause = format!("need {needed} robot(s), but the team has {}", self.robots.len());
            return Err(SettingError::new("goals", cause));
        }
        Ok(())
    }
}

fn each<'a, T>(
    key: &str,
    items: &'a [T],
    mut validate: impl FnMut(&'a T) -> Result<(), SettingError>,
) -> Result<(), SettingError> {
    let validate = |(i, item)| validate(item).map_err(|error| error.under(&format!("{key}[{i}]")));
    items.iter().enumerate().try_for_each(validate)
}

fn validate_place(key: &str, place: &Point) -> Result<(), SettingError> {
    place.iter().try_for_each(|&coordinate| SettingError::check(key, coordinate, -1e7..=1e7))
}

fn validate_observer(observer: &Observer) -> Result<(), SettingError> {
    validate_place("at", &observer.at)?;
    SettingError::check("height", observer.height_m, 0.0..=1e4)?;
    SettingError::check("range", observer.range_m, 0.001..=1e7)?;
    SettingError::check("draws", observer.draws, 1..=4096)?;
    let [[xx, xy], [yx, yy]] = observer.covariance_m2;
    let slack = 1e-9 * (1.0 + xx + yy);
    let variances_fit = [xx, yy].iter().all(|variance| (0.0..=1e12).contains(variance));
    if variances_fit && (xy - yx).abs() <= slack && xy.abs() <= (xx * yy).sqrt() + slack {
        return Ok(());
    }
    Err(SettingError::new("covariance", "must be finite, symmetric and positive semi-definite"))
}
