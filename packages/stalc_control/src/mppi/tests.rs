use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use stalc_grid::{Grid, Layout, Path, Point, Pose};

use super::*;
use crate::obstacles::Survey;
use crate::orders::Orders;
use crate::placed::PlacedCostmap;
use crate::route::Route;
use crate::{ControllerSettings, Costmap, Frame, Permit, Trajectory, Vehicle};

/// The rollouts after a cycle on a bent path, among rough ground, obstacles and two team-mates.
fn cluttered(seed: u64) -> Mppi {
    let mut random = Pcg64Mcg::seed_from_u64(seed);
    let mut settings = ControllerSettings::default();
    (settings.mppi.samples, settings.mppi.turn_noise_radps) = (512, 0.5);
    let model = Model {
        pivot_m: random.random_range(-0.4..0.4),
        ..Model::new(&Vehicle::default(), &settings)
    };
    let costs = Grid::from_fn(Layout::new(64, 64, 0.4), |_| {
        random.random_range(0..103).min(Costmap::LETHAL)
    });
    let costmap =
        PlacedCostmap::new(Costmap::new(0.0, Frame::Map, costs), Pose::new(1.0, -1.0, 0.1), 0);
    let mut orders = Orders::default();
    let neighbours = vec!["a".to_owned(), "b".to_owned()];
    orders.take_permit(0.0, Permit { neighbours, ..Permit::new(0.0, None, 0.0, 0.0) });
    for (name, y_m) in [("a", 12.0), ("b", 8.0)] {
        let poses = vec![Pose::new(11.0, y_m, 0.0), Pose::new(14.0, y_m, 0.0)];
        orders.take_trajectory(name.into(), Trajectory { stamp_s: 0.0, interval_s: 2.0, poses });
    }
    let pose = Pose::new(10.0, 10.0, random.random_range(-0.5..0.5));
    let velocity = Velocity { speed_mps: random.random_range(0.0..2.0), turn_rate_radps: 0.3 };
    let (start, costmap, orders) = (State { pose, velocity }, Some(&costmap), &orders);
    let situation = Situation {
        model: &model,
        now_s: 0.0,
        elapsed_s: 0.1,
        pose,
        start,
        slid_starts: [pose; 2],
        is_still: false,
        prior: None,
        costmap,
        map_revision: 0,
        orders,
    };
    let mut obstacles = Obstacles::new();
    obstacles.gather(&situation, Survey { centre: pose.position, reach_m: 9.0, escaping: false });
    let mut mppi = Mppi::new(&model, &settings.mppi, seed);
    let path =
        Path::through([(10.0, 10.0), (11.5, 10.0), (20.0, 15.0)].map(|(x, y)| Point::new(x, y)))
            .unwrap();
    let mut stretch = Stretch::new(&model, mppi.reach_m());
    stretch.load(&Route::new(&path), 0.0, 10.0);
    stretch.plan_speeds(&model, 2.0);
    mppi.optimise(&situation, &obstacles, &stretch);
    mppi
}

#[test]
fn every_instruction_set_agrees_with_the_plain_rollouts() {
    let sets = [choose(Instructions::Widest), choose(Instructions::Avx2), Some(pulp::Arch::Scalar)];
    for seed in 0..20 {
        let Mppi { scene, noise, scores: mut expected, .. } = cluttered(seed);
        assert!(scene.obstacles.is_used && scene.ground.is_used && scene.segments.len() > 1);
        assert_eq!(scene.team_mates.len(), 2 * scene.steps.len());
        plain::roll_out(&scene, &noise, &mut expected);
        for arch in sets.into_iter().flatten() {
            let mut found = vec![f32::NAN; expected.len()];
            wide::roll_out(arch, &scene, &noise, &mut found);
            // Rounding now and then puts a point in the next cell of a field.
            let agree = found
                .iter()
                .zip(&expected)
                .filter(|&(found, expected)| (found / expected - 1.0).abs() < 1e-4);
            assert!(agree.count() * 100 >= 98 * expected.len(), "{arch:?} with seed {seed}");
        }
    }
}

#[test]
fn the_mean_noise_is_the_weighted_sum() {
    let Mppi { mut noise, scores: weights, .. } = cluttered(1);
    let batches: Vec<Vec<noise::Kicks>> = noise.batches().map(<[_]>::to_vec).collect();
    assert!((weights.iter().sum::<f32>() - 1.0).abs() < 1e-4);
    noise.for_each_mean(choose(Instructions::Widest), &weights, |step, [_, turn_rate]| {
        let kicks = batches.iter().flat_map(|batch| batch[step].turn_rate_radps);
        assert!(
            (kicks.zip(&weights).map(|(kick, weight)| kick * weight).sum::<f32>() - turn_rate)
                .abs()
                < 1e-5
        );
    });
}
