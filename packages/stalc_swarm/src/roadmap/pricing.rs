//! What a way through the roadmap costs a crowd.

use std::f64::consts::TAU;

use stalc_grid::Point;

use crate::Gaussian;
use crate::field::Segment;

/// The cap on robots a square metre.
#[derive(Clone, Copy)]
pub(crate) struct DensityCap {
    pub per_m2: f64,
}

impl DensityCap {
    /// A Gaussian widened by the room of one robot, so that the narrowest still holds one.
    pub(crate) fn footprint(self, gaussian: &Gaussian) -> Gaussian {
        gaussian.blurred(1.0 / (TAU * self.per_m2))
    }

    /// How many robots bring a Gaussian's peak to the cap.
    pub(crate) fn capacity(self, gaussian: &Gaussian) -> f64 {
        TAU * self.footprint(gaussian).area_m2() * self.per_m2
    }
}

/// A charge for passing a congested place.
#[derive(Clone, Copy)]
pub(crate) struct Toll {
    pub at: Point,
    pub radius_m: f64,
    pub cost_m: f64,
}

/// The Wasserstein length, times how far the load exceeds the Gaussians' capacity, plus tolls.
#[derive(Clone, Copy)]
pub(crate) struct Pricing<'a> {
    pub cap: DensityCap,
    /// How many robots travel together.
    pub load: f64,
    pub tolls: &'a [Toll],
}

impl Pricing<'_> {
    /// Lengths alone.
    pub(crate) const PLAIN: Self = Self { cap: DensityCap { per_m2: 1.0 }, load: 0.0, tolls: &[] };

    pub(super) fn of_chain<'g>(&self, mut from: &'g Gaussian, chain: &'g [Gaussian]) -> f64 {
        chain.iter().map(|to| self.of_geodesic(std::mem::replace(&mut from, to), to)).sum()
    }

    fn of_geodesic(&self, from: &Gaussian, to: &Gaussian) -> f64 {
        // Widths change linearly on a geodesic, so the mean of 1 / capacity is the geometric one.
        let crowding = self.load / (self.cap.capacity(from) * self.cap.capacity(to)).sqrt();
        let way = Segment::new(from.mean, to.mean);
        let passed =
            self.tolls.iter().filter(|toll| way.squared_distance(toll.at) < toll.radius_m.powi(2));
        from.wasserstein_m(to) * crowding.max(1.0) + passed.map(|toll| toll.cost_m).sum::<f64>()
    }
}
