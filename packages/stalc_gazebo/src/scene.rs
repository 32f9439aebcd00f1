//! What goes into a world.

use std::collections::BTreeSet;
use std::sync::Arc;

use stalc_grid::{Observer, Point, Polygon, Pose, Terrain};
use stalc_sim::Scenario;

use crate::ExportError;

/// What goes into a world, all in the `map` frame.
pub(crate) struct Scene {
    /// The ground and the mapped obstacles.
    pub(crate) terrain: Arc<Terrain>,
    /// Obstacles that the terrain lacks.
    pub(crate) unmapped_obstacles: Vec<Polygon>,
    /// A Warthog stands at each.
    pub(crate) robots: Vec<Spawn>,
    /// Each gets a red marker, with a ball at its eye.
    pub(crate) observers: Vec<Observer>,
    /// Each gets a green marker.
    pub(crate) goals: Vec<Point>,
}

/// A robot and where it starts.
pub(crate) struct Spawn {
    /// The model's name, and the namespace of its topics.
    pub(crate) name: String,
    /// Its place and heading; the ground sets its height and tilt.
    pub(crate) pose: Pose,
}

impl Scene {
    /// A mission as the built-in simulator starts it. Tasks are marked as goals are.
    pub(crate) fn of(scenario: &Scenario) -> Result<Self, ExportError> {
        let mission = &scenario.mission;
        check_names(mission.robots.iter().map(|robot| robot.name.as_str()))?;
        let starts = mission.robots.iter().zip(scenario.start_poses());
        let goals = mission.goals.iter().map(|goal| goal.at);
        Ok(Self {
            terrain: mission.terrain.clone(),
            unmapped_obstacles: mission.unmapped_obstacles.clone(),
            robots: starts.map(|(robot, pose)| Spawn { name: robot.name.clone(), pose }).collect(),
            observers: mission.observers.clone(),
            goals: goals.chain(mission.tasks.iter().copied()).collect(),
        })
    }
}

/// Names that pass need no escaping in XML or YAML, and differ from those of the scenery, which have
/// hyphens.
fn check_names<'a>(names: impl Iterator<Item = &'a str>) -> Result<(), ExportError> {
    let mut taken = BTreeSet::new();
    for name in names {
        let usable = name.starts_with(|c: char| c.is_ascii_alphabetic())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
            && !name.contains("__")
            && name != "world";
        if !usable {
            return Err(ExportError::RobotName(name.to_owned()));
        }
        if !taken.insert(name) {
            return Err(ExportError::SameName(name.to_owned()));
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(names: &[&str]) -> Result<(), ExportError> {
        check_names(names.iter().copied())
    }

    #[test]
    fn only_names_that_gazebo_and_ros_both_take_pass() {
        check(&["w200_0001", "Scout", "ground"]).unwrap();
        for name in ["", "2nd", "a b", "a-b", "a/b", "a::b", "<a>", "a__b", "é", "world"] {
            assert!(matches!(check(&[name]), Err(ExportError::RobotName(_))), "{name}");
        }
        assert!(matches!(check(&["a", "b", "a"]), Err(ExportError::SameName(_))));
    }
}
