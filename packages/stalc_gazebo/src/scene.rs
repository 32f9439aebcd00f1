//! What goes into a world.

use std::collections::BTreeSet;
use std::sync::Arc;

use stalc_grid::{Observer, Point, Polygon, Pose, Terrain};
use stalc_sim::Scenario;

use crate::ExportError;

/// What goes into a world, all in the `map` frame.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Scene {
    /// The ground and the mapped obstacles.
    pub terrain: Arc<Terrain>,
    /// Obstacles that the terrain lacks.
    pub unmapped_obstacles: Vec<Polygon>,
    /// A Warthog stands at each.
    pub robots: Vec<Spawn>,
    /// Whether a blue marker stands there instead, for those who bring their own model.
    pub marks_starts_only: bool,
    /// Each gets a red marker, with a ball at its eye.
    pub observers: Vec<Observer>,
    /// Each gets a green marker.
    pub goals: Vec<Point>,
}

/// A robot and where it starts.
#[derive(Clone, Debug, PartialEq)]
pub struct Spawn {
    /// The model's name, and the namespace of its topics.
    pub name: String,
    /// Its place and heading; the ground sets its height and tilt.
    pub pose: Pose,
}

impl Scene {
    /// The terrain with nothing on it.
    pub fn new(terrain: Arc<Terrain>) -> Self {
        Self {
            terrain,
            unmapped_obstacles: Vec::new(),
            robots: Vec::new(),
            marks_starts_only: false,
            observers: Vec::new(),
            goals: Vec::new(),
        }
    }

    /// A mission as the built-in simulator starts it. Tasks are marked as goals are.
    pub fn of(scenario: &Scenario) -> Self {
        let mission = &scenario.mission;
        let starts = mission.robots.iter().zip(scenario.start_poses());
        let goals = mission.goals.iter().map(|goal| goal.at);
        Self {
            terrain: mission.terrain.clone(),
            unmapped_obstacles: mission.unmapped_obstacles.clone(),
            robots: starts.map(|(robot, pose)| Spawn { name: robot.name.clone(), pose }).collect(),
            marks_starts_only: false,
            observers: mission.observers.clone(),
            goals: goals.chain(mission.tasks.iter().copied()).collect(),
        }
    }

    /// Names that pass need no escaping in XML or YAML, and differ from those of the scenery,
    /// which have hyphens.
    pub(crate) fn check_names(&self) -> Result<(), ExportError> {
        let mut taken = BTreeSet::new();
        for Spawn { name, .. } in &self.robots {
            let usable = name.starts_with(|c: char| c.is_ascii_alphabetic())
                && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
                && !name.contains("__")
                && name != "world";
            if !usable {
                return Err(ExportError::RobotName(name.clone()));
            }
            if !taken.insert(name) {
                return Err(ExportError::SameName(name.clone()));
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use stalc_grid::Grid;

    use super::*;

    fn check(names: &[&str]) -> Result<(), ExportError> {
        let mut scene = Scene::new(Arc::new(Terrain::level(Grid::from_ascii("..", 1.0), 1.0)));
        let spawn = |name: &&str| Spawn { name: name.to_string(), pose: Pose::default() };
        scene.robots = names.iter().map(spawn).collect();
        scene.check_names()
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
