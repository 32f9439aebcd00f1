//! Scouts that fly their sorties, and report what the observers truly see.

use std::sync::Arc;

use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg64Mcg;
use stalc_grid::{Observer, Path, Point, Terrain, Vector};
use stalc_team::{Course, Observation, Sortie};

use crate::Scenario;

/// A sortie as it was flown.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Flight {
    /// Where it went.
    pub sortie: Sortie,
    /// When it left.
    pub launched_s: f64,
    /// When it came back.
    pub landed_s: f64,
}

/// Stands in for the scout vehicles. Each observer truly stands at one draw from its Gaussian,
/// which the planner does not know.
pub(crate) struct SimulatedScouts {
    terrain: Arc<Terrain>,
    robot_height_m: f64,
    seed: u64,
    flights: Vec<Flight>,
    /// Reports, each with the time at which the scout has crossed its edge.
    due: Vec<(f64, Observation)>,
}

impl SimulatedScouts {
    /// Scouts for a mission. The seed decides where its observers truly stand.
    pub(crate) fn new(scenario: &Scenario, seed: u64) -> Self {
        let (terrain, robot_height_m) =
            (scenario.mission.terrain.clone(), scenario.mission.tuning.graph.robot_height_m);
        Self { terrain, robot_height_m, seed, flights: Vec::new(), due: Vec::new() }
    }

    /// Sends a scout on a sortie of this course.
    pub(crate) fn launch(&mut self, now_s: f64, course: &Course, sortie: Sortie) {
        let mut time_s = now_s;
        for pair in sortie.nodes.windows(2) {
            let Some(path) = course.edge_path(&pair[0], &pair[1]) else { continue };
            time_s += path.length_m() / course.orders.scout_speed_mps.max(0.1);
            let exposure = self.true_exposure(&course.orders.observers, &path);
            let (from, to) = (pair[0].clone(), pair[1].clone());
            self.due.push((time_s, Observation { plan: sortie.plan, from, to, exposure }));
        }
        self.flights.push(Flight { sortie, launched_s: now_s, landed_s: time_s });
    }

    /// The reports that have come in since the last call.
    pub(crate) fn reports(&mut self, now_s: f64) -> Vec<Observation> {
        self.due.extract_if(.., |(due_s, _)| *due_s <= now_s).map(|(_, report)| report).collect()
    }

    /// Every flight so far.
    pub(crate) fn flights(&self) -> &[Flight] {
        &self.flights
    }

    fn true_exposure(&self, observers: &[Observer], path: &Path) -> f64 {
        let eyes: Vec<Point> =
            (0..).zip(observers).map(|(index, observer)| self.true_eye(index, observer)).collect();
        let exposure_per_m = |at: Point| {
            let missed = observers.iter().zip(&eyes).map(|(observer, &eye)| {
                let sees = self.terrain.sees(eye, observer.height_m, at, self.robot_height_m);
                if sees { ((at - eye).norm() / observer.range_m).min(1.0) } else { 1.0 }
            });
            -missed.product::<f64>().max(0.01).ln()
        };
        let samples: Vec<f64> = path.samples(1.0).map(|(_, at)| exposure_per_m(at)).collect();
        (path.length_m() * samples.iter().sum::<f64>() / samples.len() as f64).max(0.0)
    }

    /// A draw that is not inside a building or a crown, by the Cholesky factor of the covariance.
    fn true_eye(&self, index: u64, observer: &Observer) -> Point {
        let mut random = Pcg64Mcg::seed_from_u64(self.seed.wrapping_add(index));
        let [[xx, xy], [_, yy]] = observer.covariance_m2;
        let shear = if xx > 0.0 { xy / xx.sqrt() } else { 0.0 };
        let mut draw = || {
            let (u, v): (f64, f64) = (random.sample(StandardNormal), random.sample(StandardNormal));
            observer.at
                + Vector::new(xx.sqrt() * u, shear * u + (yy - shear * shear).max(0.0).sqrt() * v)
        };
        let in_the_open =
            |eye: &Point| self.terrain.sees(*eye, observer.height_m, *eye, observer.height_m);
        (0..100).map(|_| draw()).find(in_the_open).unwrap_or(observer.at)
    }
}
