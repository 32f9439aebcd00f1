//! Single paths across a field.

use stalc_graph::GraphError;
use stalc_grid::{Path, Point, Polygon, Vector, wrap_angle};

use crate::drawn::{Drawn, crossing, two_ways};
use crate::least_clearance_m;

fn gets_through(drawing: &str, mark_m: f64, cell_m: f64) -> bool {
    match Drawn::new(drawing, mark_m, cell_m).generate() {
        Ok(_) => true,
        Err(GraphError::GoalCutOff { .. }) => false,
        Err(other) => panic!("{other}"),
    }
}

#[test]
fn gaps_between_large_cells_are_real_and_corner_gaps_are_not() {
    assert!(gets_through("r..#...\n.......\n...#..G", 4.0, 4.0));
    assert!(!gets_through("r..#...\n....#..\n....#.G", 4.0, 4.0));
}

#[test]
fn a_lane_is_open_exactly_if_the_robot_fits_wherever_the_cell_centres_lie() {
    let lane = |cells: usize| {
        let (side, wall) = (".".repeat(12), "#".repeat(6));
        let closed = format!("{side}{wall}{side}\n").repeat(4);
        let open = format!("{}\n", ".".repeat(30)).repeat(cells);
        format!("{closed}.....r......{wall}......G.....\n{closed}{open}{closed}")
    };
    for (cell_m, cells) in [(0.5, 5), (0.6, 4), (1.0, 3), (1.2, 2), (2.0, 2), (2.5, 1)] {
        assert!(gets_through(&lane(cells), cell_m, cell_m), "{cells} of {cell_m} m");
        assert!(!gets_through(&lane(cells - 1), cell_m, cell_m), "{} of {cell_m} m", cells - 1);
    }
}

#[test]
fn paths_keep_to_the_middle_of_a_lane_and_round_its_corners() {
    let drawing = "
        ##########
        #r......##
        #######.##
        #######.##
        #######.G#
        ##########";
    for cell_m in [0.5, 1.0, 5.0] {
        let graph = Drawn::new(drawing, 5.0, cell_m).generate().unwrap();
        let path = &graph.edges[0].path;
        assert!(least_clearance_m(&graph, path) > 1.5, "{cell_m}");
        assert!(path.distance_m(Point::new(22.0, 22.5)) < 0.6, "{cell_m}");
        for (along_m, _) in path.samples(0.25) {
            let [before, after] = [0.0, 2.0].map(|m| path.heading_at(along_m + m).unwrap());
            // A Warthog at 2 m/s turns 1.2 rad in 2 m.
            assert!(wrap_angle(after - before).abs() < 1.2, "{cell_m}");
        }
    }
}

#[test]
fn exposure_is_the_integral_per_metre_whatever_the_cell_size() {
    for cell_m in [0.5, 1.0, 4.0] {
        let mut site =
            Drawn::new(&format!("O.........\n{}", "..........\n".repeat(3)), 20.0, cell_m);
        site.request.observers[0].covariance_m2 = [[0.0; 2]; 2];
        let field = site.generate().unwrap().field;
        let eye = site.request.observers[0].at;
        let path =
            Path::through([50.0, 150.0].map(|m| eye + Vector::new(0.96, -0.28) * m)).unwrap();
        // P = 1 - d / 400, so this integrates -ln(d / 400).
        let integral = |d: f64| d - d * (d / 400.0).ln();
        let expected = integral(150.0) - integral(50.0);
        assert!((field.exposure(&path) / expected - 1.0).abs() < 0.005, "{cell_m}");
    }
}

#[test]
fn the_least_exposed_path_goes_round_and_the_shortest_does_not() {
    let mut site = two_ways();
    let field = site.generate().unwrap().field;
    let (from, to, wall) =
        (site.request.robots[0].at, site.request.goals[0].at, Point::new(99.0, 50.0));
    let (hidden, short) =
        (field.least_exposed_path(from, to).unwrap(), field.shortest_path(from, to).unwrap());
    assert!(field.exposure(&short) > 100.0 && short.length_m() < 172.0);
    assert!(field.exposure(&hidden) < 0.05 * field.exposure(&short));

    assert_eq!(field.least_exposed_path(from, wall), None);
    let costs_m = field.costs_from(from, &[wall, to]);
    assert!(
        costs_m[0].is_infinite() && (0.98..1.2).contains(&(costs_m[1] / field.cost_m(&hidden)))
    );
}

#[test]
fn exposure_counts_each_cell_for_the_length_that_lies_in_it() {
    let mut site = Drawn::new("r.......\n...#....\n......#O", 8.0, 4.0);
    let field = site.generate().unwrap().field;
    let corners =
        [[1.0, 1.0], [61.0, 22.0], [8.0, 22.0], [8.0, 4.0], [24.0, 20.0], [55.0, 3.3], [2.0, 9.1]];
    for ends in corners.windows(2) {
        let path = Path::through([ends[0].into(), ends[1].into()]).unwrap();
        let summed: f64 = path.samples(1e-4).map(|(_, at)| 1e-4 * field.exposure_per_m(at)).sum();
        assert!((field.exposure(&path) - summed).abs() < 2e-3, "{ends:?}: {summed}");
    }
}

#[test]
fn a_robot_against_a_wall_gets_out_without_coming_closer() {
    for cell_m in [0.5, 2.0, 6.0] {
        let mut site = Drawn::new("#......\n#r....G\n#######", 6.0, cell_m);
        site.request.robots[0].at = Point::new(6.75, 6.8);
        let graph = site.generate().unwrap();
        let path =
            graph.field.least_exposed_path(Point::new(6.75, 6.8), graph.nodes[0].at).unwrap();
        assert!(least_clearance_m(&graph, &path) > 0.74);
        assert!(least_clearance_m(&graph, &path.slice(2.0, f64::INFINITY)) > 1.05);
    }
}

#[test]
fn a_robot_inside_a_keep_out_leaves_it_by_the_nearest_edge() {
    for (radius_m, depth_m) in [(1.5, 0.5), (3.0, 2.0), (45.0, 40.0)] {
        let mut site = Drawn::new(
            &format!("{0}.....r....\n{0}G.........", "..........\n".repeat(3)),
            20.0,
            1.0,
        );
        let robot = site.request.robots[0].at;
        let centre = robot - Vector::x() * (radius_m - depth_m);
        site.request.keep_outs.push(Polygon::around(centre, radius_m));
        let graph = site.generate().unwrap();
        let path = graph.field.least_exposed_path(robot, site.request.goals[0].at).unwrap();
        assert!(path.distance_m(centre) > radius_m - depth_m - 0.3);
        assert!(least_clearance_m(&graph, &path.slice(depth_m + 5.0, f64::INFINITY)) > 1.05);
    }
}

#[test]
fn without_goals_there_is_a_field_and_no_graph() {
    let mut site = crossing();
    site.request.goals.clear();
    let graph = site.generate().unwrap();
    assert!(graph.nodes.is_empty() && graph.edges.is_empty());
    let [west, middle, east] =
        [10.0, 70.0, 130.0].map(|x| graph.field.regions.at(Point::new(x, 40.0)));
    assert!(west > middle && east > middle && west != east);
}
