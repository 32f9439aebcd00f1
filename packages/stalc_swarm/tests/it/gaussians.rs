//! The closed forms against samples and against numerical linear algebra.

use std::f64::consts::TAU;

use nalgebra::Matrix2;
use pathfinding::prelude::{Matrix, kuhn_munkres_min};
use stalc_grid::{Point, Vector};
use stalc_swarm::Gaussian;

fn pair() -> [Gaussian; 2] {
    [
        Gaussian { mean: Point::new(0.0, 0.0), covariance_m2: Matrix2::new(9.0, 5.0, 5.0, 4.0) },
        Gaussian {
            mean: Point::new(2.0, -1.0),
            covariance_m2: Matrix2::new(2.0, -3.0, -3.0, 16.0),
        },
    ]
}

/// An even spiral of points with the Gaussian's distribution.
fn quantised(gaussian: &Gaussian, count: u32) -> Vec<Point> {
    let shape = gaussian.covariance_m2.cholesky().expect("positive definite").l();
    let point = |index: u32| {
        let radius = (-2.0 * ((f64::from(index) + 0.5) / f64::from(count)).ln()).sqrt();
        let (sin, cos) = (f64::from(index) * TAU * 0.381_966_011).sin_cos();
        gaussian.mean + shape * Vector::new(cos, sin) * radius
    };
    (0..count).map(point).collect()
}

/// The optimal transport between two sets of points.
fn matched([from, to]: [Gaussian; 2]) -> Vec<(Point, Point)> {
    let (from, to) = (quantised(&from, 500), quantised(&to, 500));
    let costs = Matrix::from_fn(500, 500, |(a, b)| ((from[a] - to[b]).norm_squared() * 1e6) as i64);
    from.iter()
        .zip(kuhn_munkres_min(&costs).1)
        .map(|(&from, partner)| (from, to[partner]))
        .collect()
}

#[test]
fn the_distance_and_the_geodesic_are_those_of_optimally_matched_points() {
    let ([from, to], pairs) = (pair(), matched(pair()));
    let root_mean_square =
        (pairs.iter().map(|(a, b)| (a - b).norm_squared()).sum::<f64>() / 500.0).sqrt();
    assert!((root_mean_square / from.wasserstein_m(&to) - 1.0).abs() < 0.01, "{root_mean_square}");
    for share in [0.25, 0.5, 0.8] {
        let expected = from.towards(&to, share);
        let offsets = || pairs.iter().map(|(a, b)| a.lerp(b, share) - expected.mean);
        let scatter: Matrix2<f64> =
            offsets().map(|offset| offset * offset.transpose() / 500.0).sum();
        assert!(offsets().sum::<Vector>().norm() / 500.0 < 0.02);
        assert!((scatter - expected.covariance_m2).norm() < 0.02 * scatter.norm(), "{scatter}");
    }
}

#[test]
fn the_distance_matches_numerical_roots_and_grows_evenly_along_the_geodesic() {
    let root = |matrix: Matrix2<f64>| {
        let mut eigen = matrix.symmetric_eigen();
        eigen.eigenvalues = eigen.eigenvalues.map(f64::sqrt);
        eigen.recompose()
    };
    let [from, to] = pair();
    let (first, second) = (from.covariance_m2, to.covariance_m2);
    let shape = (first + second - 2.0 * root(root(first) * second * root(first))).trace();
    let distance_m = (5.0 + shape).sqrt();
    assert!((from.wasserstein_m(&to) - distance_m).abs() < 1e-9);
    let between = from.towards(&to, 0.3);
    assert!((from.wasserstein_m(&between) - 0.3 * distance_m).abs() < 1e-9);
    assert!((between.wasserstein_m(&to) - 0.7 * distance_m).abs() < 1e-9);
}
