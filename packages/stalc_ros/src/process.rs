//! A node's process: its log, its signals and its exit code.

use tokio::signal::unix::{SignalKind, signal};
use tokio::task::JoinHandle;

use crate::NodeError;

/// A node's `main`: sets up logging, runs it, and exits with 2 for bad input or 1 for other faults.
pub fn run(node: impl FnOnce() -> Result<(), NodeError>) -> ! {
    let is_terminal = std::io::IsTerminal::is_terminal(&std::io::stderr());
    tracing_subscriber::fmt()
        .with_writer(std::io::stderr)
        .with_ansi(is_terminal)
        .with_target(false)
        .init();
    exit(match node().inspect_err(|error| tracing::error!("{error}")) {
        Ok(()) => 0,
        Err(NodeError::BadInput(_)) => 2,
        Err(_) => 1,
    })
}

/// Skips the destructors of C++ statics. They would run under background work that uses them, and
/// wait for a middleware that has hung.
#[expect(unsafe_code, reason = "the standard library has no exit without them")]
fn exit(code: i32) -> ! {
    // SAFETY: `_exit` has no preconditions.
    unsafe { libc::_exit(code) }
}

/// A task that ends on SIGINT or SIGTERM.
pub(crate) fn stop_signal() -> std::io::Result<JoinHandle<()>> {
    let mut interrupt = signal(SignalKind::interrupt())?;
    let mut terminate = signal(SignalKind::terminate())?;
    Ok(tokio::spawn(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
    }))
}
