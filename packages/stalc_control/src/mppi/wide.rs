//! The rollouts, as many at once as a vector register holds.

use pulp::{Simd, WithSimd};

use super::constants::Limits;
use super::lanes::{Lanes, Pair};
use super::noise::{BATCH, Kicks, Noise};
use super::probes::{self, Probe};
use super::scene::{Scene, Step};
use super::terms;

/// The fields are read for this many steps at a time.
const PROBED_STEPS: usize = 14;

pub(super) fn roll_out(arch: pulp::Arch, scene: &Scene, noise: &Noise, costs: &mut [f32]) {
    arch.dispatch(Job { scene, noise, costs });
}

struct Job<'a> {
    scene: &'a Scene,
    noise: &'a Noise,
    costs: &'a mut [f32],
}

impl WithSimd for Job<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let mut probes = [Probe::default(); PROBED_STEPS];
        for (batch, costs) in self.noise.batches().zip(self.costs.chunks_exact_mut(BATCH)) {
            for (register, costs) in S::as_mut_simd_f32s(costs).0.iter_mut().enumerate() {
                *costs = roll_out_register(simd, self.scene, batch, register, &mut probes).values;
            }
        }
    }
}

#[inline(always)]
fn roll_out_register<S: Simd>(
    simd: S,
    scene: &Scene,
    batch: &[Kicks],
    register: usize,
    probes: &mut [Probe; PROBED_STEPS],
) -> Lanes<S> {
    let mut cost = Lanes::new(simd, simd.splat_f32s(0.0));
    let mut state = Rollouts {
        at: Pair { x: cost, y: cost },
        forward: Pair { x: cost.all(scene.heading[0]), y: cost.all(scene.heading[1]) },
        speed_mps: cost.all(scene.speed_mps),
        turn_rate_radps: cost.all(scene.turn_rate_radps),
    };
    for first in (0..batch.len()).step_by(probes.len()) {
        let probes = &mut probes[..PROBED_STEPS.min(batch.len() - first)];
        for (i, probe) in (first..).zip(probes.iter_mut()) {
            let (step, kicks) = (&scene.steps[i], &batch[i]);
            let speed_mps = Lanes::new(simd, S::as_simd_f32s(&kicks.speed_mps).0[register]);
            let turn_rate_radps =
                Lanes::new(simd, S::as_simd_f32s(&kicks.turn_rate_radps).0[register]);
            state.accelerate(
                &scene.limits,
                step,
                speed_mps + step.speed_mps,
                turn_rate_radps + step.turn_rate_radps,
            );
            state.advance(scene.limits.step_s, scene.pivot_m);
            cost = cost + terms::running_cost(scene, &state, i);
            probe.note(scene, &state);
        }
        probes::read::<S>(scene, probes);
        for probe in probes {
            cost = terms::terrain(simd, scene, probe).mul_add(scene.weights.terrain, cost);
        }
    }
    terms::goal_heading(scene, &state).mul_add(scene.weights.goal_heading, cost)
}

/// The state of one rollout in each lane.
pub(super) struct Rollouts<S: Simd> {
    pub(super) at: Pair<S>,
    pub(super) forward: Pair<S>,
    pub(super) speed_mps: Lanes<S>,
    turn_rate_radps: Lanes<S>,
}

impl<S: Simd> Rollouts<S> {
    /// Makes for a velocity within the limits of turn rate, wheel speed and acceleration.
    #[inline(always)]
    fn accelerate(
        &mut self,
        limits: &Limits,
        step: &Step,
        speed_mps: Lanes<S>,
        turn_rate_radps: Lanes<S>,
    ) {
        self.turn_rate_radps =
            turn_rate_radps.clamp(-limits.turn_rate_radps, limits.turn_rate_radps).clamp(
                self.turn_rate_radps - limits.turn_change_radps,
                self.turn_rate_radps + limits.turn_change_radps,
            );
        self.speed_mps = speed_mps
            .clamp(step.least_mps, step.top_mps)
            .min(self.turn_rate_radps.abs().mul_add(-limits.half_track_m, limits.wheel_speed_mps))
            .clamp(
                self.speed_mps - limits.speed_change_mps,
                self.speed_mps + limits.speed_change_mps,
            );
    }

    /// Turns by half a step, moves, and turns by the other half. The angle is small, so that short
    /// series serve for its sine and cosine.
    #[inline(always)]
    fn advance(&mut self, step_s: f32, pivot_m: f32) {
        let half_rad = self.turn_rate_radps * (step_s / 2.0);
        let squared = half_rad * half_rad;
        let cos = squared.mul_add(1.0 / 24.0, -0.5).mul_add(squared, 1.0);
        let sin = squared.mul_add(-1.0 / 6.0, 1.0) * half_rad;
        let midway = self.forward.rotated(cos, sin);
        self.at = self.at.moved(midway, self.speed_mps * step_s, half_rad * (-2.0 * pivot_m));
        self.forward = midway.rotated(cos, sin);
    }
}
