//! `stalc scout`. The loop itself is tested in `stalc_planner`.

use serde_json::json;

use crate::folder::Folder;

const PROBLEM: &str = r#"{
  "nodes": [{"id": "a"}, {"id": "<b>&"}],
  "edges": [{"from": "a", "to": "<b>&", "cost": 10, "uncertainty_high": 100}],
  "start": {"a": 1}, "goal": {"<b>&": 1}, "steps": 3,
  "scouts": {"count": 1, "steps": 2, "cost_factor": 0.25, "optimism": 0}
}"#;

#[test]
fn prints_the_true_cost_and_a_picture_in_which_names_stay_text() {
    let folder = Folder::new();
    folder.write("p.json", PROBLEM);
    let outcome = folder.stalc("scout p.json --seed 3 --picture p.svg").json();
    assert_eq!(
        (&outcome["planned_cost"], &outcome["inspections"][0]["step"]),
        (&json!(43.0), &json!(1))
    );
    let picture = folder.read("p.svg");
    assert_eq!(outcome["picture"], picture);
    assert!(picture.contains(">&lt;b&gt;&amp;<") && picture.contains("step 2, ×1"), "{picture}");
    assert_eq!(folder.stalc("scout p.json --seed 3").json(), outcome);
    assert_ne!(folder.stalc("scout p.json --seed 4").json()["true_cost"], outcome["true_cost"]);
    assert_eq!(folder.stalc("scout p.json --uses uncertainty").json()["inspections"], json!([]));
}

#[test]
fn bad_values_are_refused_by_name() {
    let folder = Folder::new();
    for (old, new, key) in [
        ("100", "-100", "edges[0].uncertainty_high"),
        ("\"optimism\": 0", "\"optimism\": 2", "scouts.optimism"),
        ("\"count\": 1", "\"count\": 2", "scouts.count"),
    ] {
        folder.write("p.json", PROBLEM.replace(old, new));
        folder.stalc("scout p.json").refused(&["p.json", key]);
    }
}
