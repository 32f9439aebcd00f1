//! A console with a backend that records its commands, and a client that can send any bytes.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::sync::{Arc, Barrier, Mutex};
use std::time::Duration;

use stalc_console::{Backend, Command, Server, ServerSettings, Site, Snapshot};
use stalc_grid::{Grid, Point, Terrain};

pub(crate) const JSON: &str = "Content-Type: application/json";
pub(crate) const START: &str = r#"{"command": "start"}"#;

pub(crate) struct Recorder {
    pub(crate) commands: Mutex<Vec<Command>>,
    /// A preview waits here twice: to show that it has begun, and until it may end.
    pub(crate) planning: Barrier,
}

impl Backend for Recorder {
    fn snapshot(&self) -> Option<Snapshot> {
        None
    }

    fn command(&self, command: Command) -> Result<(), String> {
        match command {
            Command::Accept { plan } => return Err(format!("there is no preview {plan}")),
            Command::Preview { .. } => (0..2).for_each(|_| _ = self.planning.wait()),
            _ => {}
        }
        self.commands.lock().unwrap().push(command);
        Ok(())
    }
}

pub(crate) struct Console {
    pub(crate) server: Server,
    pub(crate) backend: Arc<Recorder>,
}

pub(crate) struct Answer {
    pub(crate) status: u16,
    pub(crate) text: String,
}

impl Console {
    pub(crate) fn start(token: Option<&str>) -> Self {
        Self::start_on([127, 0, 0, 1], token)
    }

    pub(crate) fn start_on(ip: [u8; 4], token: Option<&str>) -> Self {
        let mut settings = ServerSettings::default();
        settings.address = (ip, 0).into();
        settings.token = token.map(str::to_owned);
        let terrain = Arc::new(Terrain::level(Grid::from_ascii("..#", 1.0), 2.0));
        let site = Site::new("Secret valley", terrain, Point::origin());
        let backend = Arc::new(Recorder { commands: Mutex::default(), planning: Barrier::new(2) });
        Self { server: Server::start(settings, site, backend.clone()).unwrap(), backend }
    }

    pub(crate) fn get(&self, path: &str, headers: &[&str]) -> Answer {
        self.request(&format!("GET {path}"), headers, "")
    }

    pub(crate) fn post(&self, headers: &[&str], body: &str) -> Answer {
        let length = format!("Content-Length: {}", body.len());
        self.request("POST /api/command", &[headers, &[&length]].concat(), body)
    }

    /// Adds the true `Host`, unless one is given.
    pub(crate) fn request(&self, start: &str, headers: &[&str], body: &str) -> Answer {
        let own_host = format!("Host: {}", self.server.address());
        let mut headers = [headers, &["Connection: close"]].concat();
        if !headers.iter().any(|header| header.starts_with("Host:")) {
            headers.push(&own_host);
        }
        let mut stream = TcpStream::connect(self.server.address()).unwrap();
        stream.set_read_timeout(Some(Duration::from_secs(300))).unwrap();
        // The server may answer and hang up before it has read all of a request that is too large.
        _ = stream.write_all(
            format!("{start} HTTP/1.1\r\n{}\r\n\r\n{body}", headers.join("\r\n")).as_bytes(),
        );
        let mut bytes = Vec::new();
        _ = stream.read_to_end(&mut bytes);
        let text = String::from_utf8(bytes).unwrap();
        Answer { status: text.split(' ').nth(1).unwrap().parse().unwrap(), text }
    }

    pub(crate) fn commands(&self) -> Vec<Command> {
        self.backend.commands.lock().unwrap().clone()
    }
}
