//! A scratch folder in which `stalc` is run.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

pub(crate) struct Folder(tempfile::TempDir);

#[derive(Debug)]
pub(crate) struct Ran {
    /// `None` if a signal ended it.
    pub(crate) status: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Folder {
    pub(crate) fn new() -> Self {
        Self(tempfile::Builder::new().prefix("forêt 森 ").tempdir().expect("a scratch folder"))
    }

    /// A folder with an example's `mission.yaml` and rasters.
    pub(crate) fn with_example(name: &str) -> Self {
        let folder = Self::new();
        folder.stalc(&format!("example {name} --out .")).succeeded();
        folder
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).expect(name)
    }

    pub(crate) fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.path(name), bytes).expect(name);
    }

    /// The arguments are separated by spaces.
    pub(crate) fn stalc(&self, arguments: &str) -> Ran {
        self.run(&mut Command::new(env!("CARGO_BIN_EXE_stalc")), arguments)
    }

    /// As [`stalc`](Self::stalc), but ended by the kernel beyond 1 GB of data or 10 s of CPU time.
    pub(crate) fn stalc_capped(&self, arguments: &str) -> Ran {
        let capped = r#"ulimit -d 1000000 && ulimit -t 10 && exec "$0" "$@""#;
        self.run(Command::new("sh").args(["-c", capped, env!("CARGO_BIN_EXE_stalc")]), arguments)
    }

    fn run(&self, command: &mut Command, arguments: &str) -> Ran {
        let command = command.current_dir(&self.0).args(arguments.split(' '));
        let output = command.output().expect("stalc starts");
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Ran {
            status: output.status.code(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }
}

impl Ran {
    #[track_caller]
    pub(crate) fn succeeded(self) -> Self {
        assert_eq!(self.status, Some(0), "{self:?}");
        self
    }

    /// What a successful command printed.
    #[track_caller]
    pub(crate) fn json(self) -> serde_json::Value {
        serde_json::from_str(&self.succeeded().stdout).expect("the output is JSON")
    }

    /// Bad input: status 2, no result, and a message with each of the phrases.
    #[track_caller]
    pub(crate) fn refused(self, phrases: &[&str]) {
        assert_eq!((self.status, self.stdout.as_str()), (Some(2), ""), "{self:?}");
        assert!(
            phrases.iter().all(|phrase| self.stderr.contains(phrase)),
            "no {phrases:?} in {self:?}"
        );
    }
}
