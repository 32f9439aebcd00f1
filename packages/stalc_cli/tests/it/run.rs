//! `stalc run` and `stalc graph`.

use std::process::Command;

use serde_json::Value;

use crate::folder::Folder;

const OUTPUTS: [&str; 7] = [
    "report.html",
    "summary.json",
    "tracks.csv",
    "plan.json",
    "problem.json",
    "visibility.tif",
    "graph.geojson",
];

fn json(folder: &Folder, name: &str) -> Value {
    serde_json::from_str(&folder.read(name)).expect(name)
}

fn gdal(folder: &Folder, command: &str) -> String {
    let output = Command::new("sh")
        .args(["-c", command])
        .current_dir(folder.path("."))
        .output()
        .expect("a shell");
    assert!(output.status.success(), "{output:?}");
    String::from_utf8_lossy(&output.stdout).into_owned()
}

fn numbers(line: &str) -> Vec<f64> {
    line.split([',', ' '])
        .filter_map(|field| field.trim_matches(['"', '\n']).parse().ok())
        .collect()
}

#[test]
fn a_run_writes_tracks_that_agree_with_its_summary_and_a_plan_for_its_problem() {
    let folder = Folder::with_example("farmyard");
    let ran = folder.stalc("run mission.yaml --out out --seed 3").succeeded();
    assert!(ran.stdout.contains("out/report.html"));
    assert_eq!(std::fs::read_dir(folder.path("out")).unwrap().count(), OUTPUTS.len());

    let (summary, tracks) = (json(&folder, "out/summary.json"), folder.read("out/tracks.csv"));
    assert_eq!((&summary["outcome"], &summary["collisions"]), (&"success".into(), &0.into()));
    assert!(tracks.starts_with("time,robot,x,y,heading,speed,turn_rate\n"));
    for robot in summary["robots"].as_array().unwrap() {
        let own = tracks.lines().filter(|line| line.contains(robot["name"].as_str().unwrap()));
        let rows: Vec<Vec<f64>> = own.map(numbers).collect();
        assert!(rows.windows(2).all(|pair| pair[1][0] - pair[0][0] < 0.2001));
        let driven_m: f64 = rows
            .windows(2)
            .map(|pair| (pair[1][1] - pair[0][1]).hypot(pair[1][2] - pair[0][2]))
            .sum();
        assert!((driven_m / robot["distance_m"].as_f64().unwrap() - 1.0).abs() < 0.01);
    }
    let solved = folder.stalc("plan out/problem.json").json();
    assert!(
        (solved["cost"].as_f64().unwrap()
            - json(&folder, "out/plan.json")["cost"].as_f64().unwrap())
        .abs()
            < 1e-6
    );
}

#[test]
fn gdal_finds_the_graph_on_the_visibility_map_and_its_nodes_in_cover() {
    let folder = Folder::with_example("meadow");
    folder.stalc("graph mission.yaml --out .").succeeded();
    let graph = json(&folder, "graph.geojson");
    let seen = |feature: &Value| {
        let at = &feature["geometry"]["coordinates"];
        numbers(&gdal(
            &folder,
            &format!("gdallocationinfo -valonly -wgs84 visibility.tif {} {}", at[0], at[1]),
        ))[0]
    };
    let features = graph["features"].as_array().unwrap();
    let in_cover: Vec<_> = features
        .iter()
        .filter(|feature| feature["properties"]["in_cover"] == true)
        .take(4)
        .collect();
    assert!(in_cover.len() == 4 && in_cover.into_iter().all(|node| seen(node) < 0.05));
    assert!(
        seen(features.iter().find(|feature| feature["properties"]["kind"] == "observer").unwrap())
            > 0.3
    );
    assert!(
        gdal(&folder, "ogrinfo -al -so graph.geojson")
            .contains(&format!("Feature Count: {}", features.len()))
    );
}

#[test]
fn a_failed_run_leaves_earlier_outputs_whole() {
    let folder = Folder::with_example("farmyard");
    folder.stalc("run mission.yaml --out out").succeeded();
    let outputs = || OUTPUTS.map(|name| std::fs::read(folder.path("out").join(name)).unwrap());
    let before = outputs();
    folder.write("bad.yaml", folder.read("mission.yaml") + "\ntuning: {manager: {gap_m: -1}}\n");
    folder.stalc("run bad.yaml --out out").refused(&["bad.yaml", "tuning.manager.gap_m", "-1"]);
    assert!(before == outputs());
}

/// Level ground, 40 m by 20 m, with a wall across it that the mission maps or does not.
fn walled(key: &str, robots: &str) -> Folder {
    let folder = Folder::new();
    let rows = format!("{}\n", "0 ".repeat(40)).repeat(20);
    folder.write(
        "ground.asc",
        format!("ncols 40\nnrows 20\nxllcorner 1000\nyllcorner 1000\ncellsize 1\n{rows}"),
    );
    let wall = "[[[1020, 990], [1022, 990], [1022, 1030], [1020, 1030]]]";
    let mission = format!(
        "version: 1\nterrain: {{ground: ground.asc}}\nobservers: []\nrobots: [{robots}]\ngoal: {{at: [1035, 1010]}}\n{key}: {wall}\n"
    );
    folder.write("mission.yaml", mission);
    folder
}

#[test]
fn a_mission_that_fails_on_the_way_exits_with_1_and_still_reports() {
    let folder = walled("unmapped_obstacles", "{name: a, at: [1005, 1010]}");
    let ran = folder.stalc("run mission.yaml --out .");
    assert_eq!(ran.status, Some(1), "{ran:?}");
    assert!(ran.stderr.contains("cut off") && folder.path("report.html").exists(), "{ran:?}");
    assert_eq!(json(&folder, "summary.json")["outcome"], "halted");
}

#[test]
fn robots_that_start_on_top_of_each_other_are_refused() {
    let folder =
        walled("unmapped_obstacles", "{name: a, at: [1005, 1010]}, {name: b, at: [1006, 1010]}");
    folder.stalc("run mission.yaml --out .").refused(&[
        "mission.yaml",
        "robots[1].at",
        "contact with a",
    ]);
}
