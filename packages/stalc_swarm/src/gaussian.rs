//! Gaussians in the plane, under the Wasserstein metric.
//!
//! A positive definite 2 x 2 matrix has the root `(M + sqrt(det M) I) / sqrt(tr M + 2 sqrt(det M))`,
//! which puts the distance and the optimal map in closed form.

use std::f64::consts::TAU;

use nalgebra::Matrix2;
use stalc_grid::{Point, Vector};

/// A spread of robots.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Gaussian {
    /// Its middle.
    pub mean: Point,
    /// Symmetric and positive definite.
    pub covariance_m2: Matrix2<f64>,
}

impl Gaussian {
    /// `W2^2 = |m1 - m2|^2 + tr(S1 + S2 - 2 (S1^1/2 S2 S1^1/2)^1/2)`.
    pub fn wasserstein_m(&self, other: &Self) -> f64 {
        let shape =
            self.covariance_m2.trace() + other.covariance_m2.trace() - 2.0 * self.root_trace(other);
        ((other.mean - self.mean).norm_squared() + shape.max(0.0)).sqrt()
    }

    /// The Gaussian at a share, from 0 to 1, of the geodesic to another.
    pub fn towards(&self, other: &Self, share: f64) -> Self {
        Geodesic::new(self, other).at(share)
    }

    /// How many standard deviations away a point is.
    pub(crate) fn mahalanobis(&self, point: Point) -> f64 {
        let offset = point - self.mean;
        offset.dot(&(self.precision() * offset)).max(0.0).sqrt()
    }

    /// The standard deviations along the ellipse's axes, the larger first, and its direction.
    pub fn axes(&self) -> ([f64; 2], Vector) {
        let (sin, cos) = (f64::atan2(
            2.0 * self.covariance_m2.m12,
            self.covariance_m2.m11 - self.covariance_m2.m22,
        ) / 2.0)
            .sin_cos();
        let major_m = self.major_sigma_m();
        ([major_m, self.area_m2() / major_m], Vector::new(cos, sin))
    }

    /// The optimal map of offsets from the mean: `S1^-1/2 (S1^1/2 S2 S1^1/2)^1/2 S1^-1/2`.
    pub(crate) fn map_to(&self, other: &Self) -> Matrix2<f64> {
        (other.covariance_m2 + self.precision() * self.area_m2() * other.area_m2())
            / self.root_trace(other)
    }

    /// The product of the two standard deviations.
    pub(crate) fn area_m2(&self) -> f64 {
        let s = &self.covariance_m2;
        (s.m11 * s.m22 - s.m12 * s.m21).max(f64::MIN_POSITIVE).sqrt()
    }

    pub(crate) fn major_sigma_m(&self) -> f64 {
        let s = &self.covariance_m2;
        (s.trace() / 2.0 + (((s.m11 - s.m22) / 2.0).powi(2) + s.m12 * s.m12).sqrt()).sqrt()
    }

    pub(crate) fn density_per_m2(&self, point: Point) -> f64 {
        (-self.mahalanobis(point).powi(2) / 2.0).exp() / (TAU * self.area_m2())
    }

    /// The same Gaussian with no standard deviation above a limit.
    pub(crate) fn no_wider_than(&self, sigma_m: f64) -> Self {
        if self.major_sigma_m() <= sigma_m {
            return *self;
        }
        let (sigmas_m, along) = self.axes();
        let [major, minor] = sigmas_m.map(|sigma| sigma.min(sigma_m).powi(2));
        let covariance_m2 =
            Matrix2::identity() * minor + along * along.transpose() * (major - minor);
        Self { covariance_m2, ..*self }
    }

    /// The same Gaussian with a variance added in every direction.
    pub(crate) fn blurred(&self, variance_m2: f64) -> Self {
        Self { covariance_m2: self.covariance_m2 + Matrix2::identity() * variance_m2, ..*self }
    }

    fn precision(&self) -> Matrix2<f64> {
        let s = &self.covariance_m2;
        Matrix2::new(s.m22, -s.m12, -s.m21, s.m11) / self.area_m2().powi(2)
    }

    /// `tr (S1^1/2 S2 S1^1/2)^1/2`.
    fn root_trace(&self, other: &Self) -> f64 {
        (self.covariance_m2.dot(&other.covariance_m2) + 2.0 * self.area_m2() * other.area_m2())
            .sqrt()
    }
}

/// The shortest way between two Gaussians. Each robot on it moves along a straight line.
pub(crate) struct Geodesic<'a> {
    from: &'a Gaussian,
    to: &'a Gaussian,
    /// `A S1 + S1 A`, with `A` the optimal map.
    cross: Matrix2<f64>,
}

impl<'a> Geodesic<'a> {
    pub(crate) fn new(from: &'a Gaussian, to: &'a Gaussian) -> Self {
        let half = from.map_to(to) * from.covariance_m2;
        Self { from, to, cross: half + half.transpose() }
    }

    /// `S(t) = ((1 - t) I + t A) S1 ((1 - t) I + t A)`, multiplied out.
    #[inline]
    pub(crate) fn at(&self, share: f64) -> Gaussian {
        let rest = 1.0 - share;
        Gaussian {
            mean: self.from.mean + (self.to.mean - self.from.mean) * share,
            covariance_m2: self.from.covariance_m2 * (rest * rest)
                + self.cross * (rest * share)
                + self.to.covariance_m2 * (share * share),
        }
    }
}
