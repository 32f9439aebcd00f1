use proptest::prelude::*;
use stalc_grid::{Clearance, Grid, Point};

use crate::{maps, within};

fn brute_force_m(blocked: &Grid<bool>, point: Point) -> f64 {
    let layout = blocked.layout();
    let (low, high) = (point - layout.origin, layout.origin + layout.size_m() - point);
    let to_square_m = |cell| {
        let gap = (point - layout.centre(cell)).map(|d| (d.abs() - layout.cell_m / 2.0).max(0.0));
        gap.norm()
    };
    let squares = layout.cells().filter(|&cell| blocked[cell]);
    squares.map(to_square_m).fold(low.min().min(high.min()).max(0.0), f64::min)
}

proptest! {
    #[test]
    fn centres_match_brute_force(blocked in maps()) {
        let clearance = Clearance::new(&blocked);
        for cell in blocked.layout().cells() {
            let exact_m = brute_force_m(&blocked, blocked.layout().centre(cell));
            prop_assert!((f64::from(clearance.at_centres_m()[cell]) - exact_m).abs() < 1e-4);
            prop_assert_eq!(clearance.is_blocked(cell), blocked[cell]);
        }
    }

    #[test]
    fn points_match_brute_force(blocked in maps(), at in [-0.1..1.1, -0.1..1.1], enough_m in 0.1..30.0) {
        let point = within(blocked.layout(), at);
        let exact_m = brute_force_m(&blocked, point).min(enough_m);
        prop_assert!((Clearance::new(&blocked).at_m(point, enough_m) - exact_m).abs() < 1e-4);
    }

    #[test]
    fn segments_match_brute_force(
        blocked in maps(),
        from in [0.0..1.0, 0.0..1.0],
        to in [0.0..1.0, 0.0..1.0],
        needed_m in 0.1..2.0_f64,
    ) {
        let (from, to) = (within(blocked.layout(), from), within(blocked.layout(), to));
        let least_m = (0..=2000)
            .map(|i| brute_force_m(&blocked, from + (to - from) * (f64::from(i) / 2000.0)))
            .fold(f64::INFINITY, f64::min);
        if Clearance::new(&blocked).is_clear(from, to, needed_m) {
            prop_assert!(least_m >= needed_m - 1e-4);
        } else {
            prop_assert!(least_m < needed_m + 0.03);
        }
    }
}
