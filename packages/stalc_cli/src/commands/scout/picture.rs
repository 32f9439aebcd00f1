//! Draws the carriers' routes and the scouts' inspections on the graph.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use stalc_grid::{Point, Vector};
use stalc_planner::{Edge, Outcome, Problem};

const WIDTH: f64 = 960.0;
const HEIGHT: f64 = 640.0;
const MARGIN: f64 = 80.0;
const NODE_RADIUS: f64 = 16.0;
const CARRIER: &str = "#0b5cad";
const SCOUT: &str = "#b85c00";
const PLAIN: &str = "#666";

type Places<'a> = BTreeMap<&'a str, Point>;

pub(super) fn svg(problem: &Problem, outcome: &Outcome) -> String {
    let places = places(problem);
    let Outcome { true_cost, carrier_cost, scout_cost, time_cost, .. } = outcome;
    let title = format!(
        "True cost {true_cost:.1}: carriers {carrier_cost:.1}, scouts {scout_cost:.1}, time {time_cost:.1}"
    );
    let mut parts = vec![format!(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {WIDTH} {HEIGHT}' font-family='sans-serif' \
         font-size='12' text-anchor='middle'><title>{title}</title>\
         <marker id='head' viewBox='0 0 4 4' refX='3' refY='2' markerWidth='4' markerHeight='4' \
         orient='auto'><path d='M0 0L4 2L0 4z' fill='{CARRIER}'/></marker>\
         <rect width='100%' height='100%' fill='white'/>\
         <text x='50%' y='28' font-size='18'>{title}</text>"
    )];
    let (lines, labels): (Vec<_>, Vec<_>) =
        problem.edges.iter().map(|edge| draw_edge(edge, outcome, &places)).unzip();
    parts.extend(lines);
    parts.extend(draw_moves(outcome, &places));
    parts.extend(labels);
    parts.extend(places.iter().map(|(id, &at)| draw_node(problem, id, at)));
    let legend = [
        (PLAIN, "expected cost [interval]"),
        (CARRIER, "carriers: step, robots, true cost"),
        (SCOUT, "inspected: steps, last cost seen"),
    ];
    for ((colour, meaning), place) in legend.into_iter().zip([0.25, 0.5, 0.75]) {
        parts.push(label(Point::new(WIDTH * place, HEIGHT - 16.0), colour, meaning));
    }
    parts.join("\n") + "\n</svg>\n"
}

/// The nodes' positions scaled to the picture, north up; a circle if some have none.
fn places(problem: &Problem) -> Places<'_> {
    let nodes = &problem.nodes;
    let given: Option<Vec<_>> =
        nodes.iter().map(|node| Some(Point::new(node.x?, -node.y?))).collect();
    let on_circle = |at: usize| {
        let (sin, cos) = (TAU * at as f64 / nodes.len() as f64).sin_cos();
        Point::new(-1.6 * cos, -sin)
    };
    let points = given.unwrap_or_else(|| (0..nodes.len()).map(on_circle).collect());
    let least = points.iter().fold(points[0], |least, point| least.inf(point));
    let span = points.iter().fold(points[0], |most, point| most.sup(point)) - least;
    let per_pixel =
        (span.x / (WIDTH - 2.0 * MARGIN)).max(span.y / (HEIGHT - 2.0 * MARGIN)).max(1e-12);
    let place =
        |point: &Point| Point::new(WIDTH, HEIGHT) / 2.0 + (point - least - span / 2.0) / per_pixel;
    nodes.iter().map(|node| node.id.as_str()).zip(points.iter().map(place)).collect()
}

/// The edge's line, with a band that widens with its inspections, and its label.
fn draw_edge(edge: &Edge, outcome: &Outcome, places: &Places) -> (String, String) {
    let (from, to) = (places[edge.from.as_str()], places[edge.to.as_str()]);
    let middle = from + (to - from) / 2.0;
    let (low, high) =
        ((edge.cost - edge.uncertainty_low).max(0.0), edge.cost + edge.uncertainty_high);
    let interval = if low < high { format!(" [{low:.0}, {high:.0}]") } else { String::new() };
    let mut lines = line(from, to, "stroke='#aaa'");
    let mut labels = label(middle, PLAIN, &format!("{:.0}{interval}", edge.cost));
    let reports: Vec<_> = outcome
        .inspections
        .iter()
        .filter(|seen| (&seen.from, &seen.to) == (&edge.from, &edge.to))
        .collect();
    if let Some(last) = reports.last() {
        let steps: Vec<String> = reports.iter().map(|seen| seen.step.to_string()).collect();
        let width = 6 + 3 * reports.len().min(8);
        lines += &line(
            from,
            to,
            &format!("stroke='#f5a142' stroke-opacity='0.45' stroke-width='{width}'"),
        );
        let text = format!("step {}: {:.0}", steps.join(" "), last.cost);
        labels += &label(middle + Vector::new(0.0, 14.0), SCOUT, &text);
    }
    (lines, labels)
}

/// An arrow for each arc that carriers took, and above its edge's label a line for each crossing.
fn draw_moves(outcome: &Outcome, places: &Places) -> Vec<String> {
    let (mut arrows, mut labels) = (Vec::new(), Vec::new());
    let mut rows: BTreeMap<(&str, &str), f64> = BTreeMap::new();
    for (step, number) in outcome.steps.iter().zip(1..) {
        for crossing in &step.moves {
            let (from, to) = (crossing.from.as_str(), crossing.to.as_str());
            let row = rows.entry((from.min(to), from.max(to))).or_default();
            *row += 1.0;
            let (from, to) = (places[from], places[to]);
            let inset = (to - from).try_normalize(1e-9).unwrap_or_default() * (NODE_RADIUS + 4.0);
            let style = format!("stroke='{CARRIER}' stroke-width='3.5' marker-end='url(#head)'");
            arrows.push(line(from + inset, to - inset, &style));
            let text = format!("step {number}, ×{}: {:.0}", crossing.robots.len(), crossing.cost);
            labels.push(label(
                from + (to - from) / 2.0 - Vector::new(0.0, 14.0 * *row),
                CARRIER,
                &text,
            ));
        }
    }
    [arrows, labels].concat()
}

fn draw_node(problem: &Problem, id: &str, at: Point) -> String {
    let (fill, role) = match (problem.start.contains_key(id), problem.goal.contains_key(id)) {
        (_, true) => ("#c9ecc9", "goal"),
        (true, _) => ("#cfe2f7", "start"),
        _ => ("white", ""),
    };
    format!(
        "<circle cx='{:.1}' cy='{:.1}' r='{NODE_RADIUS}' fill='{fill}' stroke='#333'/>",
        at.x, at.y
    ) + &label(at, "black", id)
        + &label(at - Vector::new(0.0, NODE_RADIUS + 10.0), "black", role)
}

fn line(from: Point, to: Point, style: &str) -> String {
    format!("<path d='M{:.1} {:.1}L{:.1} {:.1}' {style}/>", from.x, from.y, to.x, to.y)
}

fn label(at: Point, colour: &str, text: &str) -> String {
    let text = text
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace(char::is_control, " ");
    format!(
        "<text x='{:.1}' y='{:.1}' dy='4' fill='{colour}' stroke='white' stroke-width='3' \
         stroke-linejoin='round' paint-order='stroke'>{text}</text>",
        at.x, at.y
    )
}
