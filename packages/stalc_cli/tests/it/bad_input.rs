//! Bad input gets status 2 and a message with the file, the key and the cause; so does input beyond
//! the limits, within a cap on memory and time.

use crate::folder::Folder;

#[test]
fn a_bad_mission_is_named_and_leaves_earlier_outputs_whole() {
    let folder = Folder::with_example("farmyard");
    folder.stalc("graph mission.yaml --out out").succeeded();
    let (good, earlier) = (folder.read("mission.yaml"), folder.read("out/problem.json"));
    let raster = std::fs::read(folder.path("ground.tif")).unwrap();
    folder.write("half.tif", &raster[..raster.len() / 2]);
    folder.write("far.asc", "ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\n0 0\n0 0\n");
    let wall =
        "keep_outs: [[[400065, 4499990], [400070, 4499990], [400070, 4500110], [400065, 4500110]]]";
    for (right, wrong, key, cause) in [
        ("ground.tif", "gone.tif", "terrain.ground", "gone.tif: cannot be read"),
        ("ground.tif", "half.tif", "terrain.ground", "half.tif: is damaged"),
        ("surface.tif", "far.asc", "terrain.surface", "does not overlap"),
        ("400014, 4500040", "400050, 4500040", "robots[0].at", "inside an obstacle"),
        ("400010, 4500042", "400014.5, 4500040", "robots[1].at", "in contact with w200_0001"),
        ("goal:", &format!("{wall}\ngoal:"), "goal.at", "cut off"),
        ("sigma", "sigam", "observers[0].sigam", "did you mean `sigma`?"),
        ("sigma: 1.5", "sigma: .nan", "observers[0].sigma", "finite"),
        ("range: 300", "range: -300", "observers[0].range", "above 0"),
        ("w200_0002", "=SUM(A1)", "robots[1].name", "ROS cannot use"),
        (
            "goal:",
            "tuning: {graph: {hast: 1}}\ngoal:",
            "tuning.graph.hast",
            "did you mean `haste`?",
        ),
        ("goal:", "tuning: {vehicle: {length_m: -1}}\ngoal:", "tuning.vehicle.length_m", "-1"),
    ] {
        folder.write("bad.yaml", good.replace(right, wrong));
        folder.stalc("run bad.yaml --out out").refused(&["error: bad.yaml:", key, cause]);
    }
    assert_eq!(folder.read("out/problem.json"), earlier);
}

#[test]
fn a_file_beyond_the_limits_is_refused_by_every_command() {
    let level = |n: usize| format!("a{n}: &a{n} [{}]\n", format!("*a{},", n - 1).repeat(9));
    let aliases = (1..12).map(level).collect::<String>();
    let folder = Folder::new();
    folder.write("aliases.yaml", format!("a0: &a0 {}\n{aliases}", "x".repeat(1 << 20)));
    folder.write("deep.json", "[".repeat(1 << 20));
    folder.write("long.json", format!("[{}0]", "0,".repeat(3 << 20)));
    for command in ["run --out out", "plan", "tasks", "swarm --out out"] {
        for file in ["aliases.yaml", "deep.json", "long.json", "/dev/zero"] {
            folder.stalc_capped(&format!("{command} {file}")).refused(&[file, "limit"]);
        }
    }
}

#[test]
fn a_mission_beyond_the_limits_is_refused() {
    let folder = Folder::with_example("farmyard");
    let good = folder.read("mission.yaml");
    folder.write(
        "huge.asc",
        "ncols 900000\nnrows 900000\nxllcorner 0\nyllcorner 4000000\ncellsize 1\n0 0\n",
    );
    let robots: String = (0..5_000).map(|i| format!("  - {{name: r{i}, at: [0, 0]}}\n")).collect();
    for (right, wrong, expected) in [
        ("ground.tif", "huge.asc", "limit of 25 million"),
        ("terrain:", "terrain:\n  cell_size: 0.001", "limit of 25 million"),
        ("sigma: 1.5", "sigma: 1.5, draws: 1000000000", "draws: must be from 1 to 4096"),
        ("robots:\n", &format!("robots:\n{robots}"), "the limit is 200"),
    ] {
        folder.write("big.yaml", good.replace(right, wrong));
        folder.stalc_capped("run big.yaml --out out").refused(&["big.yaml", expected]);
    }
}

#[test]
fn a_problem_beyond_the_limits_is_refused() {
    let folder = Folder::new();
    let problem = |nodes: usize, steps: usize, robots: usize| {
        let nodes: Vec<_> = (0..nodes).map(|id| serde_json::json!({"id": id})).collect();
        let edges = [serde_json::json!({"from": 0, "to": 1, "cost": 1})];
        let problem = serde_json::json!({
            "nodes": nodes, "edges": edges, "steps": steps, "start": {"0": robots}, "goal": {"1": 1},
        });
        folder.write("problem.json", problem.to_string());
        folder.stalc_capped("plan problem.json")
    };
    problem(2, 3, 1).succeeded();
    problem(100_000, 3, 1).refused(&["problem.json", "nodes"]);
    problem(2, 1 << 40, 1).refused(&["problem.json", "steps"]);
    problem(2, 3, 1 << 40).refused(&["problem.json", "start"]);
}
