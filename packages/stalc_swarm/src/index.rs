//! Finding points by place.

use rstar::RTree;
use rstar::primitives::GeomWithData;
use stalc_grid::Point;

/// A point as the R-trees hold it. Queries are quicker with this than with an array.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Key(pub Point);

impl rstar::Point for Key {
    type Scalar = f64;
    const DIMENSIONS: usize = 2;

    #[inline(always)]
    fn generate(mut coordinate: impl FnMut(usize) -> f64) -> Self {
        Self(Point::from([coordinate(0), coordinate(1)]))
    }

    #[inline(always)]
    fn nth(&self, axis: usize) -> f64 {
        self.0.coords.data.0[0][axis]
    }

    #[inline(always)]
    fn nth_mut(&mut self, axis: usize) -> &mut f64 {
        &mut self.0.coords.data.0[0][axis]
    }
}

/// A fixed list of points. Queries answer with positions in that list.
pub(crate) struct PointIndex(RTree<GeomWithData<Key, usize>>);

impl PointIndex {
    pub(crate) fn new(points: impl IntoIterator<Item = Point>) -> Self {
        let entries =
            points.into_iter().enumerate().map(|(index, at)| GeomWithData::new(Key(at), index));
        Self(RTree::bulk_load(entries.collect()))
    }

    pub(crate) fn within(&self, point: Point, radius_m: f64) -> impl Iterator<Item = usize> {
        self.0.locate_within_distance(Key(point), radius_m * radius_m).map(|entry| entry.data)
    }

    pub(crate) fn nearest_first(&self, point: Point) -> impl Iterator<Item = usize> {
        self.0.nearest_neighbor_iter(Key(point)).map(|entry| entry.data)
    }
}

/// Keeps items from the smallest disc up, unless one that is kept has its centre in their disc.
pub(crate) fn thinned<T>(mut items: Vec<T>, disc: impl Fn(&T) -> (Point, f64)) -> Vec<T> {
    items.sort_by(|a, b| disc(a).1.total_cmp(&disc(b).1));
    let index = PointIndex::new(items.iter().map(|item| disc(item).0));
    let mut kept = Vec::with_capacity(items.len());
    items.retain(|item| {
        let (centre, radius_m) = disc(item);
        let is_apart = index.within(centre, radius_m).all(|other| kept.get(other) != Some(&true));
        kept.push(is_apart);
        is_apart
    });
    items
}
