//! RPM's first two phases: k-means on the tasks, and the best matching of clusters to robots.

use pathfinding::prelude::{Matrix, kuhn_munkres_min};
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64Mcg;
use stalc_grid::{Point, Vector};

const MAX_ROUNDS: usize = 300;

pub(super) struct Cluster {
    pub centroid: Point,
    /// Indices into the points that were clustered.
    pub members: Vec<usize>,
}

/// At most `count` clusters, none empty, by Lloyd's algorithm. It starts from the given centroids,
/// and draws any that are missing by k-means++.
pub(super) fn k_means(
    points: &[Point],
    count: usize,
    mut centroids: Vec<Point>,
    rng: &mut Pcg64Mcg,
) -> Vec<Cluster> {
    centroids.truncate(count);
    draw_centroids(points, count, &mut centroids, rng);
    let mut clusters = Vec::new();
    for _ in 0..MAX_ROUNDS {
        let mut members = vec![Vec::new(); centroids.len()];
        for (index, &point) in points.iter().enumerate() {
            if let Some((nearest, _)) = nearest(&centroids, point) {
                members[nearest].push(index);
            }
        }
        let cluster = |members: Vec<usize>| {
            let sum: Vector = members.iter().map(|&member| points[member].coords).sum();
            Cluster { centroid: Point::from(sum / members.len() as f64), members }
        };
        clusters = members.into_iter().filter(|members| !members.is_empty()).map(cluster).collect();
        let moved: Vec<Point> = clusters.iter().map(|cluster| cluster.centroid).collect();
        if std::mem::replace(&mut centroids, moved) == centroids {
            break;
        }
    }
    clusters
}

fn draw_centroids(points: &[Point], count: usize, centroids: &mut Vec<Point>, rng: &mut Pcg64Mcg) {
    let gap =
        |&point: &Point| (point, nearest(centroids, point).map_or(1e30, |(_, squared)| squared));
    let mut gaps: Vec<(Point, f64)> = points.iter().map(gap).collect();
    while centroids.len() < count {
        // This fails once every point is a centroid.
        let Ok(&(drawn, _)) = gaps.choose_weighted(rng, |&(_, squared)| squared) else { return };
        centroids.push(drawn);
        gaps.iter_mut()
            .for_each(|(point, squared)| *squared = squared.min((*point - drawn).norm_squared()));
    }
}

/// The nearest centroid, and its squared distance.
fn nearest(centroids: &[Point], point: Point) -> Option<(usize, f64)> {
    let squares = centroids.iter().map(|centroid| (centroid - point).norm_squared());
    squares.enumerate().min_by(|a, b| a.1.total_cmp(&b.1))
}

/// For each cluster its robot, with the least sum of squared distances to the centroids. The paper
/// adds each cluster's spread, which is the same whoever takes it.
pub(super) fn match_robots(clusters: &[Cluster], robots: &[Point]) -> Vec<usize> {
    if clusters.is_empty() {
        return Vec::new();
    }
    let weights = Matrix::from_fn(clusters.len(), robots.len(), |(cluster, robot)| {
        ((clusters[cluster].centroid - robots[robot]).norm_squared() * 1e3) as i64
    });
    kuhn_munkres_min(&weights).1
}
