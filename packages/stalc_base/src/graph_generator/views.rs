//! What `graph_generator` publishes.

use r2r::geometry_msgs::msg::PoseStamped;
use r2r::nav_msgs::msg::OccupancyGrid;
use r2r::stalc_msgs::msg;
use r2r::stalc_msgs::srv::GenerateGraph::Response;
use r2r::visualization_msgs::msg::MarkerArray;
use stalc_grid::Pose;
use stalc_mission::Mission;
use stalc_ros::header::{MAP, header};
use stalc_ros::{Diagnostics, Level, Node, NodeError, Publisher, ToMessage, names, qos};
use stalc_team::Tuning;

use crate::{markers, site, topics, wire};

/// The node keeps these publishers, and so their messages, for as long as it lives.
pub(super) fn publish_site<E: 'static>(
    node: &mut Node<E>,
    mission: &Mission<Tuning>,
) -> Result<(), NodeError> {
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
pub(super) struct Views {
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
    pub(super) fn new<E: 'static>(node: &mut Node<E>) -> Result<Self, NodeError> {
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
    pub(super) fn show_first(&mut self, first: &Response, diagnostics: &mut Diagnostics) {
        if !self.has_graph && !first.success {
            diagnostics.state(Level::Error, &first.message);
        } else if !self.has_graph && self.sent.is_none() {
            self.show_graph(&first.graph, diagnostics);
            self.show_field(&first.field, diagnostics);
        }
    }

    pub(super) fn show_graph(&mut self, graph: &msg::Graph, diagnostics: &mut Diagnostics) {
        self.has_graph = true;
        self.graph.send(graph);
        self.markers.send(&markers::graph(graph));
        let (nodes, edges) = (graph.nodes.len(), graph.edges.len());
        diagnostics.state(Level::Ok, format!("the graph has {nodes} nodes and {edges} edges"));
    }

    pub(super) fn show_field(&mut self, field: &msg::Field, diagnostics: &mut Diagnostics) {
        let maps = wire::visibility(field).and_then(|seen| Ok((seen, wire::prior_map(field)?)));
        let Some((visibility, prior_map)) = diagnostics.accept(topics::FIELD, maps) else {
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
