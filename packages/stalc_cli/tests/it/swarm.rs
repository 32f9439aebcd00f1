//! `stalc swarm`. Plans and runs are tested in `stalc_swarm`.

use serde_json::{Value, json};

use crate::folder::Folder;

fn component(mean: Value) -> Value {
    json!([{"weight": 1, "mean": mean, "covariance": [[4, 0], [0, 4]]}])
}

/// A field with a wall to go round, and these keys laid over it.
fn write_scenario(folder: &Folder, changes: Value) {
    let mut scenario = json!({
        "version": 1, "area": [0, 0, 40, 20], "obstacles": [[[19, 0], [21, 0], [21, 12], [19, 12]]],
        "start": component(json!([8, 8])), "target": component(json!([32, 8])), "robots": 30,
    });
    changes
        .as_object()
        .into_iter()
        .flatten()
        .for_each(|(key, value)| scenario[key] = value.clone());
    folder.write("s.json", scenario.to_string());
}

fn tracks(folder: &Folder) -> Vec<Vec<f64>> {
    let text = folder.read("out/tracks.csv");
    let rows = text.strip_prefix("time,robot,x,y\n").expect("the header").lines();
    rows.map(|row| row.split(',').map(|field| field.parse().expect("a number")).collect()).collect()
}

#[test]
fn writes_tracks_that_agree_with_the_summary_and_repeat_for_a_seed() {
    let folder = Folder::new();
    write_scenario(&folder, json!({}));
    let summary = folder.stalc("swarm s.json --out out --robots 20 --seed 3").json();
    assert_eq!(summary, serde_json::from_str::<Value>(&folder.read("out/summary.json")).unwrap());
    assert_eq!((&summary["arrived"], &summary["seed"]), (&json!(20), &json!(3)));
    assert!(folder.read("out/report.html").contains("20 of 20"));

    let rows = tracks(&folder);
    assert!(
        (0..)
            .zip(&rows)
            .all(|(row, fields)| fields[..2] == [f64::from(row / 20) * 0.5, f64::from(row % 20)])
    );
    let strides =
        rows.iter().zip(&rows[20..]).map(|(from, to)| (to[2] - from[2]).hypot(to[3] - from[3]));
    assert!(strides.clone().all(|stride_m| stride_m <= 0.75));
    assert!((strides.sum::<f64>() / 20.0 - summary["mean_path_m"].as_f64().unwrap()).abs() < 0.01);

    folder.stalc("swarm s.json --out out --robots 20 --seed 3").succeeded();
    assert_eq!(tracks(&folder), rows);
}

#[test]
fn a_map_takes_the_place_of_polygons() {
    let folder = Folder::new();
    let row = |middle: &str| format!("{0}{middle}{0}\n", ".".repeat(19));
    folder.write(
        "a.map",
        format!("height 20\nwidth 40\nmap\n{}{}", row("@@").repeat(16), row("..").repeat(4)),
    );
    write_scenario(&folder, json!({"area": null, "obstacles": [], "map": "a.map"}));
    folder.stalc("swarm s.json --out out").succeeded();
    assert!(
        tracks(&folder)
            .iter()
            .filter(|row| (19.0..21.0).contains(&row[2]))
            .all(|row| row[3] > 16.2)
    );
}

#[test]
fn a_mission_lends_its_terrain() {
    let folder = Folder::new();
    let row = |middle: &str| format!("{0}{middle}{0}\n", "0 ".repeat(19));
    let header = "ncols 40\nnrows 20\nxllcorner 1000\nyllcorner 2000\ncellsize 1\n";
    folder.write("ground.asc", format!("{header}{}", row("0 0 ").repeat(20)));
    folder
        .write("walls.asc", format!("{header}{}{}", row("0 0 ").repeat(6), row("1 1 ").repeat(14)));
    let places = "observers: []\nrobots: [{name: a, at: [1008, 2008]}]\ngoal: {at: [1032, 2008]}";
    folder.write(
        "m.yaml",
        format!("version: 1\nterrain: {{ground: ground.asc, obstacles: walls.asc}}\n{places}"),
    );
    let (start, target) = (component(json!([1008, 2008])), component(json!([1032, 2008])));
    write_scenario(
        &folder,
        json!({"area": null, "obstacles": [], "mission": "m.yaml", "start": start, "target": target}),
    );
    folder.stalc("swarm s.json --out out").succeeded();
    assert!(
        tracks(&folder)
            .iter()
            .filter(|row| (1019.0..1021.0).contains(&row[2]))
            .all(|row| row[3] > 2014.2)
    );
}

#[test]
fn a_refused_run_leaves_earlier_outputs_whole() {
    let folder = Folder::new();
    write_scenario(&folder, json!({}));
    folder.stalc("swarm s.json --out out").succeeded();
    let earlier = folder.read("out/summary.json");

    folder.stalc_capped("swarm s.json --out out --robots 100000").refused(&[
        "s.json",
        "start[0]",
        "do not fit",
    ]);
    folder
        .stalc_capped("swarm s.json --out out --robots 99999999999")
        .refused(&["robots", "100000"]);
    write_scenario(&folder, json!({"risc": 0.1}));
    folder.stalc("swarm s.json --out out").refused(&["risc", "risk"]);
    write_scenario(&folder, json!({"area": [0, 0, 40, 12]}));
    let ran = folder.stalc("swarm s.json --out out");
    assert!(ran.status == Some(1) && ran.stderr.contains("target[0]: is cut off"), "{ran:?}");
    assert_eq!(folder.read("out/summary.json"), earlier);
}
