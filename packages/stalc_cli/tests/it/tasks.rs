//! `stalc tasks`. The routes themselves are tested in `stalc_tasks`.

use serde_json::{Value, json};

use crate::folder::Folder;

/// A wall down column 2 with a gap in the last row, and a closed cell in the far corner.
const MAP: &str = "type octile\nheight 3\nwidth 6\nmap\n..@.@.\n..@.@@\n......\n";

fn folder_with(file: Value) -> Folder {
    let folder = Folder::new();
    folder.write("a.map", MAP);
    folder.write("t.json", file.to_string());
    folder
}

fn on_the_map(robots: Value, tasks: Value) -> Folder {
    folder_with(json!({"version": 1, "map": "a.map", "robots": robots, "tasks": tasks}))
}

#[test]
fn prints_a_route_for_each_robot_and_draws_them() {
    let folder = on_the_map(json!([[1.5, 0.5]]), json!([[5.5, 0.5], [3.5, 0.5]]));
    let plan = folder.stalc("tasks t.json --picture routes.svg").json();
    let path = json!([[1.5, 0.5], [1.99, 2.01], [3.01, 2.01], [3.5, 0.5]]);
    assert_eq!(plan["routes"], json!([{"tasks": [1], "path": path}]));
    assert_eq!((&plan["version"], &plan["unreachable"]), (&json!(1), &json!([0])));
    assert!(folder.read("routes.svg").contains("task 0: unreachable"));

    let distance = |flags: &str| {
        folder.stalc(&format!("tasks t.json {flags}")).json()["distance"].as_f64().unwrap()
    };
    assert!((distance("--return-to-base") - 2.0 * distance("--seed 1")).abs() < 1e-9);
    assert!(distance("--plain-rpm") > distance("--seed 1"));
}

#[test]
fn the_earliest_finish_uses_a_robot_that_the_least_distance_leaves_idle() {
    let folder = on_the_map(json!([[0.5, 2.5], [5.9, 2.5]]), json!([[1.5, 2.5], [3.4, 2.5]]));
    assert_eq!(folder.stalc("tasks t.json").json()["routes"][1]["tasks"], json!([]));
    assert_eq!(
        folder.stalc("tasks t.json --objective earliest-finish").json()["routes"][1]["tasks"],
        json!([1])
    );
}

#[test]
fn a_turned_ros_map_is_used_in_its_own_frame() {
    let mut file = json!({"map": "map.yaml", "robots": [[9.5, 20.5]], "tasks": [[9.5, 22.5]]});
    let folder = folder_with(file.clone());
    folder.write("map.pgm", "P2 3 1 255 254 205 254");
    let keys =
        "resolution: 1\norigin: [10, 20, 1.5707963268]\nfree_thresh: 0.1\noccupied_thresh: 0.65";
    folder.write("map.yaml", format!("image: map.pgm\n{keys}"));
    assert_eq!(folder.stalc("tasks t.json").json()["unreachable"], json!([0]));
    file["unknown_is_free"] = true.into();
    folder.write("t.json", file.to_string());
    assert_eq!(
        folder.stalc("tasks t.json").json()["routes"][0]["path"],
        json!([[9.5, 20.5], [9.5, 22.5]])
    );
}

#[test]
fn a_wide_robot_does_not_pass_a_narrow_gap() {
    let file = |radius: f64| json!({"map": "b.map", "robots": [[2.5, 2.5]], "tasks": [[8.5, 2.5]], "robot_radius": radius});
    for (radius, unreachable) in [(0.5, json!([])), (1.6, json!([0]))] {
        let folder = folder_with(file(radius));
        let (wall, open) = (".....@.....\n", "...........\n");
        folder.write("b.map", format!("height 5\nwidth 11\nmap\n{wall}{}{wall}", open.repeat(3)));
        assert_eq!(folder.stalc("tasks t.json").json()["unreachable"], unreachable);
    }
}

#[test]
fn encodings_do_not_matter() {
    let folder = on_the_map(json!([[0, 0]]), json!([[5.0, 2.0]]));
    let plain = folder.stalc("tasks t.json").json();
    for name in ["t.json", "a.map"] {
        let text = format!("\u{feff}{}", folder.read(name).replace('\n', "\r\n"));
        folder.write(name, text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>());
    }
    assert_eq!(folder.stalc("tasks t.json").json(), plain);
}

#[test]
fn bad_input_is_named() {
    let refused =
        |folder: Folder, phrases: &[&str]| folder.stalc_capped("tasks t.json").refused(phrases);
    refused(
        on_the_map(json!([[0, 0]]), json!([[7, 1]])),
        &["t.json", "tasks[0]", "off the map", "6 by 3"],
    );
    refused(on_the_map(json!([[2.5, 0.5]]), json!([])), &["robots[0]", "blocked cell"]);
    refused(on_the_map(json!([]), json!(vec![[0, 0]; 100_000])), &["the limit is 5000"]);
    refused(folder_with(json!({"map": "b.map", "robots": [], "tasks": []})), &["no file b.map"]);
    let folder = on_the_map(json!([]), json!([]));
    folder.write("a.map", MAP.replace("......", "..."));
    refused(folder, &["a.map", "7", "the width is 6"]);
}
