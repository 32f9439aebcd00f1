//! A node as one loop over one kind of event.

use std::fmt::Display;
use std::sync::PoisonError;
use std::time::Duration;

use futures::stream::{AbortHandle, LocalBoxStream, SelectAll};
use futures::{FutureExt, Stream, StreamExt};
use r2r::{QosProfile, ServiceRequest, WrappedServiceTypeSupport, WrappedTypesupport};
use serde::Serialize;
use serde::de::DeserializeOwned;
use tokio::runtime::Runtime;
use tokio::signal::unix::{SignalKind, signal};
use tokio::task::{JoinError, JoinHandle};

use crate::{Diagnostics, NodeError, parameters};

/// The longest that a spin sleeps, and so the delay of a signal or of finished background work.
const LONGEST_WAIT: Duration = Duration::from_millis(10);

/// A flood on one topic holds up the loop for no more than this many messages.
const MOST_ROUNDS: usize = 100;

/// A ROS node whose messages, requests and finished work all arrive as events of type `E`.
///
/// r2r keeps ten messages of a subscription and then drops the newest. [`Node::spin`] empties that
/// queue after each message, so only the subscription's quality of service decides what is kept.
pub struct Node<E> {
    /// What the node says of itself on `/diagnostics`.
    pub diagnostics: Diagnostics,
    sources: SelectAll<LocalBoxStream<'static, E>>,
    stop_signal: JoinHandle<()>,
    runtime: Option<Runtime>,
    ros: r2r::Node,
}

/// Names a subscription, for [`Subscription::end`].
#[derive(Debug)]
pub struct Subscription(AbortHandle);

impl Subscription {
    /// Stops listening.
    pub fn end(&self) {
        self.0.abort();
    }
}

impl<E: 'static> Node<E> {
    /// Joins the ROS graph. `--ros-args` may give the node another name and namespace.
    pub fn new(name: &str, namespace: &str) -> Result<Self, NodeError> {
        let runtime =
            tokio::runtime::Builder::new_multi_thread().worker_threads(1).enable_all().build()?;
        let stop_signal = runtime.block_on(async { stop_signal() })?;
        let mut ros = r2r::Node::create(context()?, name, namespace)?;
        // All nodes may share one terminal. The name stays on the log to the last line.
        std::mem::forget(
            tracing::info_span!("node", name = %ros.fully_qualified_name()?).entered(),
        );
        let diagnostics = Diagnostics::new(&mut ros)?;
        Ok(Self {
            diagnostics,
            sources: SelectAll::new(),
            stop_signal,
            runtime: Some(runtime),
            ros,
        })
    }

    /// Reads the parameters, offers them read-only to `ros2 param`, and takes up `use_sim_time`.
    /// Call it once.
    pub fn parameters<T: Serialize + DeserializeOwned>(&mut self) -> Result<T, NodeError> {
        self.parameters_over(serde_json::json!({}))
    }

    /// As [`Self::parameters`], with values for those that were not given.
    pub fn parameters_over<T: Serialize + DeserializeOwned>(
        &mut self,
        underlay: serde_json::Value,
    ) -> Result<T, NodeError> {
        let values = parameters::read(&self.ros, underlay)?;
        let services = parameters::offer(&mut self.ros, &serde_json::json!(values))?;
        self.add(services.into_stream().filter_map(async |()| None));
        Ok(values)
    }

    /// One text parameter, before the others are read.
    pub fn text_parameter(&self, name: &str) -> Option<String> {
        self.ros.get_parameter(name).ok().filter(|text: &String| !text.is_empty())
    }

    /// The node's namespace without its leading slash: on a robot, the robot's name.
    pub fn namespace(&self) -> Result<String, NodeError> {
        Ok(self.ros.namespace()?.trim_start_matches('/').to_owned())
    }

    /// ROS time. With `use_sim_time` it is zero until `/clock` is heard.
    pub fn now_s(&self) -> f64 {
        let clock = self.ros.get_ros_clock();
        let now = clock.lock().unwrap_or_else(PoisonError::into_inner).get_now();
        now.unwrap_or_default().as_secs_f64()
    }

    /// Whether time comes from `/clock`.
    pub fn uses_sim_time(&self) -> bool {
        self.ros.get_parameter(parameters::USE_SIM_TIME).unwrap_or(false)
    }

    /// Turns each message on a topic into an event.
    pub fn subscribe<M: WrappedTypesupport + 'static>(
        &mut self,
        topic: &str,
        qos: QosProfile,
        event: impl FnMut(M) -> E + 'static,
    ) -> Result<Subscription, NodeError> {
        let messages = self.ros.subscribe(topic, qos).map_err(|error| named(topic, &error))?;
        let (events, handle) = futures::stream::abortable(messages.map(event));
        self.add(events);
        Ok(Subscription(handle))
    }

    /// Turns each request to a service into an event. Answer it with [`respond`].
    pub fn serve<S: WrappedServiceTypeSupport + 'static>(
        &mut self,
        service: &str,
        event: impl FnMut(ServiceRequest<S>) -> E + 'static,
    ) -> Result<(), NodeError> {
        let requests = self.ros.create_service(service, QosProfile::services_default())?;
        self.add(requests.map(event));
        Ok(())
    }

    /// Offers a topic.
    pub fn publisher<M: WrappedTypesupport>(
        &mut self,
        topic: &str,
        qos: QosProfile,
    ) -> Result<Publisher<M>, NodeError> {
        let inner = self.ros.create_publisher(topic, qos).map_err(|error| named(topic, &error))?;
        Ok(Publisher { inner, topic: topic.to_owned() })
    }

    /// A client of a service. Its futures make progress only while the node spins.
    pub fn client<S: WrappedServiceTypeSupport + 'static>(
        &mut self,
        service: &str,
    ) -> Result<r2r::Client<S>, NodeError> {
        Ok(self.ros.create_client(service, QosProfile::services_default())?)
    }

    /// Turns each item of a stream into an event. The stream may use tokio's timers and threads.
    pub fn add(&mut self, events: impl Stream<Item = E> + 'static) {
        self.sources.push(events.boxed_local());
    }

    /// Runs long work on another thread. Its result is an event.
    pub fn in_background(&mut self, work: impl FnOnce() -> E + Send + 'static)
    where
        E: Send,
    {
        if let Some(runtime) = &self.runtime {
            let done = runtime.spawn_blocking(work);
            // A node that went on without the result would hang, and say nothing.
            let event = |done: Result<E, JoinError>| match done.map_err(JoinError::try_into_panic) {
                Err(Ok(panic)) => std::panic::resume_unwind(panic),
                done => done.ok(),
            };
            self.add(done.map(event).map(futures::stream::iter).flatten_stream());
        }
    }

    /// False once SIGINT or SIGTERM has come.
    pub fn is_running(&self) -> bool {
        !self.stop_signal.is_finished()
    }

    /// Returns all that has come, or else waits a moment for something.
    pub fn spin(&mut self) -> Vec<E> {
        self.spin_for(LONGEST_WAIT)
    }

    /// As [`Self::spin`], for a caller that has something to do after `patience`.
    pub fn spin_for(&mut self, patience: Duration) -> Vec<E> {
        let _timers_and_threads = self.runtime.as_ref().map(Runtime::enter);
        let mut events = Vec::new();
        let mut wait = patience.min(LONGEST_WAIT);
        for _ in 0..MOST_ROUNDS {
            self.ros.spin_once(std::mem::take(&mut wait));
            let before = events.len();
            events.extend(std::iter::from_fn(|| self.sources.next().now_or_never().flatten()));
            if events.len() == before {
                break;
            }
        }
        self.diagnostics.publish_if_due(self.now_s());
        events
    }
}

impl<E> Drop for Node<E> {
    fn drop(&mut self) {
        // Dropping a runtime would wait for its background work.
        if let Some(runtime) = self.runtime.take() {
            runtime.shutdown_background();
        }
    }
}

/// Sends messages on one topic.
pub struct Publisher<M: WrappedTypesupport> {
    inner: r2r::Publisher<M>,
    topic: String,
}

impl<M: WrappedTypesupport + 'static> Publisher<M> {
    /// Sends a message. A failure is logged, and otherwise counts as a message that was lost.
    pub fn send(&self, message: &M) {
        if let Err(error) = self.inner.publish(message) {
            tracing::warn!("could not publish on {}: {error}", self.topic);
        }
    }

    /// How many subscriptions listen.
    pub fn listeners(&self) -> usize {
        self.inner.get_inter_process_subscription_count().unwrap_or(0)
    }
}

/// Answers a request. A caller that has gone away is no fault of the server's.
pub fn respond<S: WrappedServiceTypeSupport + Clone + 'static>(
    request: ServiceRequest<S>,
    response: S::Response,
) {
    // A request can overtake the discovery of its caller's reader. Fast DDS waits 0.1 s for that,
    // which is too little on a busy machine, and then drops the answer.
    const MOST_TRIES: usize = 10;
    if !(0..MOST_TRIES).any(|_| request.clone().respond(response.clone()).is_ok()) {
        tracing::warn!("could not answer a request");
    }
}

/// A task that ends on SIGINT or SIGTERM.
fn stop_signal() -> std::io::Result<JoinHandle<()>> {
    let mut interrupt = signal(SignalKind::interrupt())?;
    let mut terminate = signal(SignalKind::terminate())?;
    Ok(tokio::spawn(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
    }))
}

/// r2r panics where rcl refuses the command line or a parameter file.
fn context() -> Result<r2r::Context, NodeError> {
    let hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(|_| {}));
    let context = std::panic::catch_unwind(r2r::Context::create);
    std::panic::set_hook(hook);
    let cause = |panic: Box<dyn std::any::Any + Send>| {
        NodeError::bad_input(
            panic.downcast_ref::<String>().map_or("ROS did not start", |text| text),
        )
    };
    Ok(context.map_err(cause)??)
}

fn named(topic: &str, error: &impl Display) -> NodeError {
    NodeError::bad_input(format!("topic {topic}: {error}"))
}
