//! Whether a schedule that comes from outside is allowed.

use crate::model::{Count, Model};
use crate::schedule::Turn;

/// Names the first rule that is broken.
pub(crate) fn check(model: &Model, turns: &[Turn]) -> Result<(), String> {
    if turns.len() > model.steps {
        return Err(format!("{} steps are more than the {} allowed", turns.len(), model.steps));
    }
    let mut robots = model.start.clone();
    for (step, turn) in turns.iter().enumerate() {
        let broken = |rule: &str| format!("in step {}, {rule}", step + 1);
        for crossing in &turn.crossings {
            let here = &mut robots[model.arcs[crossing.arc].from];
            *here =
                here.checked_sub(crossing.robots).ok_or_else(|| broken("absent robots move"))?;
        }
        check_flights(model, turns, step, &robots).map_err(broken)?;
        turn.arrive(model, &mut robots);
    }
    let are_met = robots.iter().zip(&model.goal).all(|(robots, goal)| robots >= goal);
    if are_met { Ok(()) } else { Err("the goals are not met".to_owned()) }
}

/// Checks one step's flights, given the carriers that wait in it.
pub(crate) fn check_flights(
    model: &Model,
    turns: &[Turn],
    step: usize,
    waiting: &[Count],
) -> Result<(), &'static str> {
    let flights = &turns[step].flights;
    if flights.is_empty() {
        return Ok(());
    }
    let launches = |node| flights.iter().filter(|arcs| model.ends(arcs).0 == node).count();
    let landings = |node| flights.iter().filter(|arcs| model.ends(arcs).1 == node).count();
    let pads = || flights.iter().map(|arcs| model.ends(arcs).0);
    if flights.len() > model.scouts.count {
        Err("more scouts fly than there are")
    } else if flights.iter().any(|arcs| arcs.len() > model.scouts.steps) {
        Err("a scout flies too far")
    } else if turns[step..].iter().all(|turn| turn.crossings.is_empty()) {
        Err("scouts fly after the carriers' last move")
    } else if pads().any(|node| launches(node) > waiting[node].into()) {
        Err("a scout has no waiting carrier")
    } else if pads().any(|node| launches(node) != landings(node)) {
        Err("a node does not get back as many scouts as it launched")
    } else {
        Ok(())
    }
}
