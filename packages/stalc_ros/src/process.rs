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
        // It would panic on a closed pipe or terminal, before the node has stopped its robots.
        .log_internal_errors(false)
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

/// A task that ends on SIGINT or SIGTERM, or on SIGHUP unless the node runs under `nohup`.
pub(crate) fn stop_signal() -> std::io::Result<JoinHandle<()>> {
    let mut interrupt = signal(SignalKind::interrupt())?;
    let mut terminate = signal(SignalKind::terminate())?;
    let mut hangup = (!ignores_hangup()).then(|| signal(SignalKind::hangup())).transpose()?;
    Ok(tokio::spawn(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
            Some(()) = async { hangup.as_mut()?.recv().await } => {}
        }
    }))
}

#[expect(unsafe_code, reason = "the standard library cannot ask how a signal is handled")]
fn ignores_hangup() -> bool {
    // SAFETY: all zeros is a valid `sigaction`, and with no new action the call only fills it in.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(libc::SIGHUP, std::ptr::null(), &raw mut action);
        action.sa_sigaction == libc::SIG_IGN
    }
}
