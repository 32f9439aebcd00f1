//! Answering requests.

use std::sync::mpsc::{self, TrySendError};
use std::time::Duration;

use r2r::{ServiceRequest, WrappedServiceTypeSupport};
use stalc_ros::{Node, NodeError};

/// A request can overtake the discovery of its caller's reader by seconds. Fast DDS waits 0.1 s for
/// that, and then drops the answer.
const RETRY_AFTER: Duration = Duration::from_millis(200);
const MOST_RETRIES: usize = 50;

const MOST_WAITING: usize = 16;

/// Answers a request. A caller that has gone away is no fault of the server's.
pub(crate) fn respond<S>(request: ServiceRequest<S>, response: S::Response)
where
    S: WrappedServiceTypeSupport<Response: Send> + Clone + 'static,
{
    let is_sent = move || request.clone().respond(response.clone()).is_ok();
    if !is_sent() {
        std::thread::spawn(move || {
            let mut retries = (0..MOST_RETRIES).map(|_| std::thread::sleep(RETRY_AFTER));
            if !retries.any(|()| is_sent()) {
                tracing::warn!("could not answer a request");
            }
        });
    }
}

/// Offers a service whose requests take long: one is worked on in the background, a few wait, and
/// the rest get the `refusal`.
pub(crate) fn serve_in_turn<S, E: Send + 'static>(
    node: &mut Node<E>,
    service: &str,
    refusal: fn(&'static str) -> S::Response,
    mut work: impl FnMut(&S::Request) -> S::Response + Send + 'static,
) -> Result<(), NodeError>
where
    S: WrappedServiceTypeSupport<Response: Send> + Clone + 'static,
{
    let (queue, waiting) = mpsc::sync_channel::<ServiceRequest<S>>(MOST_WAITING);
    node.in_background(move || {
        for request in waiting {
            let response = work(&request.message);
            respond(request, response);
        }
        None::<E>
    });
    node.serve(service, move |request| {
        if let Err(TrySendError::Full(request)) = queue.try_send(request) {
            respond(request, refusal("too many requests are waiting"));
        }
        None::<E>
    })
}
