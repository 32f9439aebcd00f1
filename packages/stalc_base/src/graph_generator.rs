//! `graph_generator`: makes graphs on request, and publishes the site and the graph in force.

use std::collections::VecDeque;

use r2r::ServiceRequest;
use r2r::geometry_msgs::msg::PoseStamped;
use r2r::nav_msgs::msg::OccupancyGrid;
use r2r::stalc_msgs::msg;
use r2r::stalc_msgs::srv::GenerateGraph::{Request, Response, Service};
use r2r::visualization_msgs::msg::MarkerArray;
use serde::{Deserialize, Serialize};
use stalc_graph::{GraphGenerator, GraphRequest};
use stalc_grid::Pose;
use stalc_mission::Mission;
use stalc_ros::geometry::{MAP, header};
use stalc_ros::{
    FromMessage, Level, Malformed, Node, NodeError, Publisher, ToMessage, names, qos, respond,
};
use stalc_sim::Scenario;
use stalc_team::Tuning;

use crate::wire::{self, Wire};
use crate::{markers, site, topics};

const MOST_WAITING: usize = 16;

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Parameters {
    mission: String,
}

enum Event {
    Request(Box<ServiceRequest<Service>>),
    /// The generator is free again, and this came of the mission file's own graph, if it made that.
    Done(Box<GraphGenerator>, Option<Box<Response>>),
    Course(Box<msg::Course>),
    Field(msg::Field),
}

/// Runs the node until SIGINT or SIGTERM.
pub fn graph_generator() -> Result<(), NodeError> {
    let mut node = Node::new("graph_generator", topics::NAMESPACE)?;
    let parameters: Parameters = node.parameters()?;
    let Scenario { mission, orders, .. } = crate::load_mission(&parameters.mission)?;
    publish_site(&mut node, &mission)?;
    let mut views = Views::new(&mut node)?;
    node.serve(topics::GENERATE_GRAPH, |request| Event::Request(Box::new(request)))?;
    node.subscribe(topics::COURSE, qos::latched(), |course| Event::Course(Box::new(course)))?;
    node.subscribe(topics::FIELD, qos::latched(), Event::Field)?;

    let template = orders.graph_request(&mission.tuning, 0);
    let (mut generator, first) = (Box::new(GraphGenerator::new(mission.terrain)), template.clone());
    node.in_background(move || {
        let response = generate(&mut generator, Ok(first));
        Event::Done(generator, Some(Box::new(response)))
    });

    let (mut idle, mut waiting) = (None, VecDeque::new());
    while node.is_running() {
        for event in node.spin() {
            match event {
                Event::Request(request) if waiting.len() == MOST_WAITING => {
                    respond(*request, failure("too many requests are waiting"));
                }
                Event::Request(request) => waiting.push_back(request),
                Event::Done(generator, first) => {
                    idle = Some(generator);
                    first.inspect(|first| views.show_first(first, &mut node));
                }
                Event::Course(course) => views.show_graph(&course.graph, &mut node),
                Event::Field(field) => views.show_field(&field, &mut node),
            }
        }
        if let Some(mut generator) = idle.take_if(|_| !waiting.is_empty())
            && let Some(request) = waiting.pop_front()
        {
            let wanted = graph_request(&request.message, &template);
            node.in_background(move || {
                respond(*request, generate(&mut generator, wanted));
                Event::Done(generator, None)
            });
        }
    }
    Ok(())
}

fn graph_request(request: &Request, template: &GraphRequest) -> Result<GraphRequest, Malformed> {
    let mut settings = template.settings.clone();
    (settings.haste, settings.overwatch_scale) = (request.haste, request.overwatch_scale);
    Ok(GraphRequest {
        robots: Vec::unpack(&request.robots)?,
        goals: Vec::unpack(&request.goals)?,
        observers: Vec::unpack(&request.observers)?,
        keep_outs: Vec::from_message(&request.keep_outs)?,
        closures: Vec::from_message(&request.closures)?,
        scouts: request.scouts,
        seed: request.seed,
        settings,
        ..template.clone()
    })
}

fn generate(generator: &mut GraphGenerator, request: Result<GraphRequest, Malformed>) -> Response {
    match request.map(|request| generator.generate(&request)) {
        Ok(Ok(graph)) => Response {
            success: true,
            message: format!("{} nodes and {} edges", graph.nodes.len(), graph.edges.len()),
            graph: wire::graph_message(&graph),
            field: graph.field.pack(),
        },
        Ok(Err(error)) => failure(error),
        Err(error) => failure(error),
    }
}

fn failure(cause: impl ToString) -> Response {
    Response { success: false, message: cause.to_string(), ..Response::default() }
}

/// The node keeps these publishers, and so their messages, for as long as it lives.
fn publish_site(node: &mut Node<Event>, mission: &Mission<Tuning>) -> Result<(), NodeError> {
    let site = site::site_message(mission);
    if let Some([latitude, longitude, convergence]) = site::datum(&site) {
        tracing::info!("the map frame has datum:={latitude:.9},{longitude:.9},{convergence:.7}");
    }
    node.publisher(topics::SITE, qos::latched())?.send(&site);
    node.publisher(topics::TERRAIN, qos::latched())?.send(&site::terrain_message(&mission.terrain));
    for robot in &mission.robots {
        let Some(heading_rad) = robot.heading_rad else { continue };
        let pose = Pose { position: robot.at, heading_rad }.to_message();
        node.publisher(&names::of_robot(&robot.name, names::START_POSE), qos::latched())?
            .send(&PoseStamped { header: header(0.0, MAP), pose });
    }
    Ok(())
}

/// The graph and the field in force, in the forms that robots and displays take.
struct Views {
    graph: Publisher<msg::Graph>,
    markers: Publisher<MarkerArray>,
    visibility: Publisher<OccupancyGrid>,
    prior_map: Publisher<OccupancyGrid>,
    closed_cells: Publisher<msg::ClosedCells>,
    /// What has crossed the radio.
    sent: Option<(OccupancyGrid, msg::ClosedCells)>,
    has_graph: bool,
}

impl Views {
    fn new(node: &mut Node<Event>) -> Result<Self, NodeError> {
        Ok(Self {
            graph: node.publisher(topics::GRAPH, qos::latched())?,
            markers: node.publisher(topics::GRAPH_MARKERS, qos::latched())?,
            visibility: node.publisher(topics::VISIBILITY, qos::latched())?,
            prior_map: node.publisher(names::PRIOR_MAP, qos::latched())?,
            closed_cells: node.publisher(names::CLOSED_CELLS, qos::latched())?,
            sent: None,
            has_graph: false,
        })
    }

    /// The mission file's own graph stands in until the manager has a course.
    fn show_first(&mut self, first: &Response, node: &mut Node<Event>) {
        if !self.has_graph && !first.success {
            node.diagnostics.state(Level::Error, &first.message);
        } else if !self.has_graph && self.sent.is_none() {
            self.show_graph(&first.graph, node);
            self.show_field(&first.field, node);
        }
    }

    fn show_graph(&mut self, graph: &msg::Graph, node: &mut Node<Event>) {
        self.has_graph = true;
        self.graph.send(graph);
        self.markers.send(&markers::graph(graph));
        let (nodes, edges) = (graph.nodes.len(), graph.edges.len());
        node.diagnostics.state(Level::Ok, format!("the graph has {nodes} nodes and {edges} edges"));
    }

    fn show_field(&mut self, field: &msg::Field, node: &mut Node<Event>) {
        let maps = wire::visibility(field).and_then(|seen| Ok((seen, wire::prior_map(field)?)));
        let Some((visibility, prior_map)) = node.diagnostics.accept(topics::FIELD, maps) else {
            return;
        };
        self.visibility.send(&visibility);
        let closed_cells = wire::closed_cells(field);
        if self.sent.as_ref().is_none_or(|(sent, _)| *sent != prior_map) {
            self.prior_map.send(&prior_map);
        }
        if self.sent.as_ref().is_none_or(|(_, sent)| *sent != closed_cells) {
            self.closed_cells.send(&closed_cells);
        }
        self.sent = Some((prior_map, closed_cells));
    }
}
