//! The base station's topics and services. docs/ros.md describes each.

pub(crate) const SITE: &str = "/stalc/site";
pub(crate) const TERRAIN: &str = "/stalc/terrain";
pub(crate) const GRAPH: &str = "/stalc/graph";
pub(crate) const VISIBILITY: &str = "/stalc/visibility";
pub(crate) const GRAPH_MARKERS: &str = "/stalc/markers/graph";

pub(crate) const MISSION_STATUS: &str = "/stalc/mission_status";
pub(crate) const EVENTS: &str = "/stalc/events";
pub(crate) const ORDERS: &str = "/stalc/orders";
pub(crate) const COURSE: &str = "/stalc/course";
pub(crate) const FIELD: &str = "/stalc/field";
pub(crate) const PREVIEW_COURSE: &str = "/stalc/preview/course";
pub(crate) const PREVIEW_FIELD: &str = "/stalc/preview/field";
pub(crate) const SORTIES: &str = "/stalc/sorties";
pub(crate) const OBSERVATIONS: &str = "/stalc/observations";
pub(crate) const PLAN_MARKERS: &str = "/stalc/markers/plan";
pub(crate) const ROBOT_MARKERS: &str = "/stalc/markers/robots";
pub(crate) const SWARM_MARKERS: &str = "/stalc/markers/swarm";

pub(crate) const RUN_UNTIL: &str = "/stalc/simulator/run_until";

pub(crate) const GENERATE_GRAPH: &str = "/stalc/generate_graph";
pub(crate) const PLAN: &str = "/stalc/plan";
pub(crate) const PLAN_SWARM: &str = "/stalc/plan_swarm";
pub(crate) const START: &str = "/stalc/start";
pub(crate) const PAUSE: &str = "/stalc/pause";
pub(crate) const ABORT: &str = "/stalc/abort";
pub(crate) const REPLAN: &str = "/stalc/replan";
pub(crate) const ACCEPT: &str = "/stalc/accept";
pub(crate) const DISCARD: &str = "/stalc/discard";

/// The namespace of the base station's nodes.
pub(crate) const NAMESPACE: &str = "/stalc";
