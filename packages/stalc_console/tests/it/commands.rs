//! From requests to the backend, and back.

use std::net::TcpListener;

use stalc_console::Command;
use stalc_team::Edit;

use crate::client::{Console, JSON};

#[test]
fn a_pause_does_not_wait_for_a_preview() {
    let console = Console::start(None);
    let preview = r#"{"command": "preview", "edits": [{"edit": "set_haste", "haste": 1}]}"#;
    std::thread::scope(|scope| {
        let previewing = scope.spawn(|| console.post(&[JSON], preview).status);
        console.backend.planning.wait();
        assert_eq!(console.post(&[JSON], r#"{"command": "pause"}"#).status, 204);
        console.backend.planning.wait();
        assert_eq!(previewing.join().unwrap(), 204);
    });
    let edits = vec![Edit::SetHaste { haste: 1.0 }];
    assert_eq!(console.commands(), [Command::Pause, Command::Preview { edits }]);
}

#[test]
fn a_refusal_comes_with_its_reason() {
    let console = Console::start(None);
    let answer = console.post(&[JSON], r#"{"command": "accept", "plan": 7}"#);
    assert_eq!(answer.status, 409);
    assert!(answer.text.ends_with("there is no preview 7"));
    assert_eq!(console.get("/api/state", &[]).status, 503);
    assert_eq!(console.get("/api/courses/1", &[]).status, 404);
}

#[test]
fn a_malformed_command_goes_nowhere() {
    let console = Console::start(None);
    for body in [
        "",
        r#"{"command": "launch"}"#,
        r#"{"command": "accept"}"#,
        r#"{"command": "start", "robot": "ash"}"#,
        r#"{"command": "preview", "edits": [{"edit": "set_haste", "haste": 1e999}]}"#,
        r#"{"command": "preview", "edits": [{"edit": "remove_observer", "index": -1}]}"#,
        &format!(r#"{{"command": "preview", "edits": {}"#, "[".repeat(100_000)),
    ] {
        assert!([400, 422].contains(&console.post(&[JSON], body).status), "{body:.80}");
    }
    assert_eq!(console.commands(), []);
}

#[test]
fn dropping_the_server_frees_its_port() {
    // On an address of its own, no other test can take the port meanwhile.
    let console = Console::start_on([127, 0, 0, 2], None);
    let address = console.server.address();
    assert!(TcpListener::bind(address).is_err());
    drop(console);
    assert!(TcpListener::bind(address).is_ok());
}

#[test]
fn every_command_of_version_1_is_read() {
    for line in include_str!("../fixtures/commands_v1.jsonl").lines() {
        serde_json::from_str::<Command>(line).expect(line);
    }
}
