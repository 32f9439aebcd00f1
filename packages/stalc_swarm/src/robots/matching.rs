//! Pairing two sets of points so that few ways cross.

use stalc_grid::Point;

/// Moves each point onto a place of its own, among as many places.
pub(super) fn move_onto(points: &mut [Point], mut places: Vec<Point>) {
    halve(&mut points.iter_mut().collect::<Vec<_>>(), &mut places);
}

/// Cuts both sets at their medians, across the places' longer side, and pairs the halves.
fn halve(points: &mut [&mut Point], places: &mut [Point]) {
    match places {
        [] => {}
        [place] => *points[0] = *place,
        [first, ..] => {
            let corners = (*first, *first);
            let (low, high) =
                places.iter().fold(corners, |(low, high), at| (low.inf(at), high.sup(at)));
            let (axis, half) = ((high - low).imax(), places.len() / 2);
            points.select_nth_unstable_by(half, |a, b| a[axis].total_cmp(&b[axis]));
            places.select_nth_unstable_by(half, |a, b| a[axis].total_cmp(&b[axis]));
            halve(&mut points[..half], &mut places[..half]);
            halve(&mut points[half..], &mut places[half..]);
        }
    }
}
