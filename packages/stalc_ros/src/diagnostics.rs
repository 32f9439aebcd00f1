//! What a node says of itself on `/diagnostics`.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::time::{Duration, Instant};

use r2r::QosProfile;
use r2r::diagnostic_msgs::msg::{DiagnosticArray, DiagnosticStatus, KeyValue};

use crate::header::header;

/// On the wall clock, so that a node that waits for `/clock` is heard too.
const PERIOD: Duration = Duration::from_secs(1);
const PERIOD_AFTER_CHANGE: Duration = Duration::from_millis(100);
const REFUSAL_SHOWN_FOR: Duration = Duration::from_secs(10);

/// How well a node is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    /// It does its job.
    Ok = 0,
    /// It waits for something, or has refused something.
    Warn = 1,
    /// It cannot do its job.
    Error = 2,
}

/// One status for the node, and one for each input that it has lately refused.
pub struct Diagnostics {
    publisher: r2r::Publisher<DiagnosticArray>,
    name: String,
    hardware_id: String,
    state: (Level, String),
    figures: BTreeMap<&'static str, String>,
    refusals: BTreeMap<String, Refusal>,
    published: Instant,
    has_changed: bool,
}

struct Refusal {
    cause: String,
    count: u64,
    last: Instant,
}

impl Diagnostics {
    pub(crate) fn new(node: &mut r2r::Node) -> r2r::Result<Self> {
        Ok(Self {
            publisher: node.create_publisher("/diagnostics", QosProfile::default())?,
            name: node.fully_qualified_name()?,
            hardware_id: node.namespace()?.trim_start_matches('/').to_owned(),
            state: (Level::Ok, "starting".to_owned()),
            figures: BTreeMap::new(),
            refusals: BTreeMap::new(),
            published: Instant::now(),
            has_changed: true,
        })
    }

    /// Sets the node's state, and logs it if it is new.
    pub fn state(&mut self, level: Level, message: impl Display) {
        let state = (level, message.to_string());
        if state != self.state {
            match level {
                Level::Ok => tracing::info!("{message}"),
                Level::Warn => tracing::warn!("{message}"),
                Level::Error => tracing::error!("{message}"),
            }
            (self.state, self.has_changed) = (state, true);
        }
    }

    /// Sets a figure that goes with the state.
    pub fn figure(&mut self, key: &'static str, value: impl Display) {
        self.figures.insert(key, value.to_string());
    }

    /// Passes on an input that is sound, and reports one that is not.
    pub fn accept<T>(&mut self, input: &str, checked: Result<T, impl Display>) -> Option<T> {
        checked.map_err(|cause| self.refuse(input, cause.to_string())).ok()
    }

    fn refuse(&mut self, input: &str, cause: String) {
        let earlier = self.refusals.get(input).map_or(0, |refusal| refusal.count);
        if earlier == 0 {
            tracing::warn!("refused {input}: {cause}");
        }
        self.has_changed |= self.refusals.get(input).is_none_or(|refusal| refusal.cause != cause);
        let refusal = Refusal { cause, count: earlier + 1, last: Instant::now() };
        self.refusals.insert(input.to_owned(), refusal);
    }

    pub(crate) fn publish_if_due(&mut self, now_s: f64) {
        if self.published.elapsed() >= if self.has_changed { PERIOD_AFTER_CHANGE } else { PERIOD } {
            self.publish(now_s);
        }
    }

    pub(crate) fn publish(&mut self, now_s: f64) {
        (self.published, self.has_changed) = (Instant::now(), false);
        let figures = self.figures.iter().map(|(key, value)| key_value(key, value)).collect();
        let mut status = vec![self.status(self.name.clone(), self.state.0, &self.state.1, figures)];
        status.extend(self.refusals.iter().map(|(input, refusal)| {
            let count = vec![key_value("refused", refusal.count)];
            self.status(format!("{}: {input}", self.name), Level::Warn, &refusal.cause, count)
        }));
        self.refusals.retain(|_, refusal| refusal.last.elapsed() < REFUSAL_SHOWN_FOR);
        // There is nowhere left to report a failure to.
        let _ = self.publisher.publish(&DiagnosticArray { header: header(now_s, ""), status });
    }

    fn status(
        &self,
        name: String,
        level: Level,
        message: &str,
        values: Vec<KeyValue>,
    ) -> DiagnosticStatus {
        let (message, hardware_id) = (message.to_owned(), self.hardware_id.clone());
        DiagnosticStatus { level: level as u8, name, message, hardware_id, values }
    }
}

fn key_value(key: &str, value: impl Display) -> KeyValue {
    KeyValue { key: key.to_owned(), value: value.to_string() }
}
