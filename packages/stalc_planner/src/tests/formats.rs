//! Stored files stay readable, and bad values are refused by name.

use proptest::prelude::*;
use serde_json::{Value, json};

use super::{assert_close, plan};
use crate::{Limits, Outcome, Plan, PlanError, Problem, solve};

const PROBLEM: &str = include_str!("../../tests/fixtures/problem_v1.json");

fn edited(pointer: &str, value: Value) -> Result<Problem, serde_json::Error> {
    let mut json: Value = serde_json::from_str(PROBLEM).unwrap();
    *json.pointer_mut(pointer).unwrap() = value;
    serde_json::from_value(json)
}

#[test]
fn files_of_version_1_are_read() {
    let problem: Problem = serde_json::from_str(PROBLEM).unwrap();
    assert_eq!(serde_json::from_value::<Problem>(json!(problem)).unwrap(), problem);
    let stored: Plan =
        serde_json::from_str(include_str!("../../tests/fixtures/plan_v1.json")).unwrap();
    super::oracle::Oracle::new(&problem).audit(&stored);
    assert_close(plan(&problem).cost, stored.cost);
    let outcome: Outcome =
        serde_json::from_str(include_str!("../../tests/fixtures/outcome_v1.json")).unwrap();
    assert_close(outcome.steps.iter().map(|step| step.cost).sum(), outcome.true_cost);
}

#[test]
fn bad_values_are_refused_by_name() {
    for (pointer, value, expected) in [
        ("/version", json!(2), "version"),
        ("/nodes/1/id", json!("wood"), "nodes[1].id"),
        ("/edges/0/cost", json!(-1), "edges[0].cost"),
        ("/edges/0/to", json!("nowhere"), "edges[0].to"),
        ("/edges/0/to", json!("wood"), "edges[0].to"),
        ("/edges/1/to", json!("wood"), "edges[1].to"),
        ("/edges/0/shortfall_cost", json!(0.5), "edges[0].shortfall_cost"),
        ("/edges/0/desired_robots", json!(0), "edges[0].desired_robots"),
        ("/edges/1/uncertainty_low", json!(-3), "edges[1].uncertainty_low"),
        ("/edges/1/uncertainty_high", json!(-3), "edges[1].uncertainty_high"),
        ("/edges/1/inspected_ago", json!([0]), "edges[1].inspected_ago"),
        ("/overwatch/0/extra_reward", json!(31), "overwatch[0].extra_reward"),
        ("/overwatch/0/to", json!("barn"), "overwatch[0].to"),
        ("/start/wood", json!(["ada", "ada"]), "start.wood"),
        ("/start/wood", json!(u64::MAX), "start"),
        ("/goal", json!({"moon": 1}), "goal.moon"),
        ("/steps", json!(1_000_000), "steps"),
        ("/steps", Value::Null, "steps"),
        ("/scouts/optimism", json!(1.5), "scouts.optimism"),
        ("/scouts/count", json!(4), "scouts.count"),
    ] {
        match solve(&edited(pointer, value).unwrap(), &Limits::default()) {
            Err(PlanError::Invalid { key, .. }) => assert_eq!(key, expected),
            other => panic!("{pointer}: {other:?}"),
        }
    }
}

/// The JSON pointer of every value in a document.
fn pointers(value: &Value) -> Vec<String> {
    let children: Vec<(String, &Value)> = match value {
        Value::Array(items) => {
            items.iter().enumerate().map(|(at, item)| (at.to_string(), item)).collect()
        }
        Value::Object(fields) => fields.iter().map(|(key, field)| (key.clone(), field)).collect(),
        _ => Vec::new(),
    };
    let below = |(key, child): (String, &Value)| {
        pointers(child).into_iter().map(move |rest| format!("/{key}{rest}"))
    };
    children.into_iter().flat_map(below).chain([String::new()]).collect()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 800,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]
    #[test]
    fn an_odd_value_gives_an_error_or_a_sound_plan(
        pointer in prop::sample::select(pointers(&serde_json::from_str(PROBLEM).unwrap())),
        value in prop::sample::select(vec![
            json!(0), json!(1), json!(-1), json!(64), json!(250), json!(2000), json!(65_536), json!(1e12),
            json!(1e-300), json!(1e300), json!(u64::MAX), json!(""), json!("barn"), json!([]), json!({}), json!(null),
        ]),
    ) {
        if let Ok(problem) = edited(&pointer, value)
            && let Ok(plan) = solve(&problem, &Limits::default().with_work(1_000_000))
        {
            super::oracle::Oracle::new(&Problem { steps: Some(plan.horizon), ..problem }).audit(&plan);
        }
    }
}
