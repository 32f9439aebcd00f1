//! Joining and leaving the ROS graph.

use std::ops::{Deref, DerefMut};
use std::sync::{PoisonError, mpsc};
use std::time::Duration;

use crate::NodeError;

/// Fast DDS never finishes deleting a participant if it is just then telling of another that comes
/// or goes. The others then learn of this node's end when its lease runs out.
const LONGEST_LEAVING: Duration = Duration::from_secs(2);

/// An r2r node that leaves in a bounded time. It is `None` only while it is dropped.
pub(crate) struct Middleware(Option<r2r::Node>);

impl Middleware {
    pub(crate) fn join(name: &str, namespace: &str) -> Result<Self, NodeError> {
        Ok(Self(Some(r2r::Node::create(context()?, name, namespace)?)))
    }

    pub(crate) fn now_s(&self) -> f64 {
        let clock = self.get_ros_clock();
        let now = clock.lock().unwrap_or_else(PoisonError::into_inner).get_now();
        now.unwrap_or_default().as_secs_f64()
    }
}

impl Deref for Middleware {
    type Target = r2r::Node;

    fn deref(&self) -> &r2r::Node {
        self.0.as_ref().unwrap_or_else(|| unreachable!())
    }
}

impl DerefMut for Middleware {
    fn deref_mut(&mut self) -> &mut r2r::Node {
        self.0.as_mut().unwrap_or_else(|| unreachable!())
    }
}

impl Drop for Middleware {
    fn drop(&mut self) {
        let (node, (has_left, left)) = (self.0.take(), mpsc::channel());
        std::thread::spawn(move || {
            drop(node);
            has_left.send(())
        });
        if left.recv_timeout(LONGEST_LEAVING).is_err() {
            tracing::warn!("DDS does not shut down: ending without it");
        }
    }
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
