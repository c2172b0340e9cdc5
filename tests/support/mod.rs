//! A scratch project, and the real programs run inside it.

#![allow(dead_code, reason = "each test program uses a part")]

pub(crate) mod client;
pub(crate) mod ipc;
pub(crate) mod wire;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde_json::Value;

pub(crate) struct Site {
    scratch: tempfile::TempDir,
    pub(crate) root: PathBuf,
}

pub(crate) struct Run {
    pub(crate) status: i32,
    pub(crate) out: String,
    pub(crate) err: String,
}

impl Run {
    #[track_caller]
    pub(crate) fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|_| panic!("no JSON in {:?}; stderr: {}", self.out, self.err))
    }
}

/// A number from the environment, with which a test can be made longer.
pub(crate) fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().unwrap_or_else(|_| panic!("{name} must be a number")))
}

pub(crate) fn files_under(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}

/// A process's memory. Only Linux tells it without a library.
pub(crate) fn resident_megabytes(process: u32) -> Option<f64> {
    cfg!(target_os = "linux").then(|| {
        let status = std::fs::read_to_string(format!("/proc/{process}/status")).unwrap();
        let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:")).expect("the process has ended");
        line.trim_end_matches("kB").trim().parse::<f64>().unwrap() * 1024.0 / 1e6
    })
}

impl Site {
    /// The root has a space and an accent in its name, as real ones do.
    pub(crate) fn new(files: &[(&str, &str)]) -> Site {
        let scratch = tempfile::Builder::new().prefix("site").tempdir().unwrap();
        let site = Site { root: scratch.path().canonicalize().unwrap().join("my café"), scratch };
        std::fs::create_dir(&site.root).unwrap();
        files.iter().for_each(|(name, text)| site.write(name, text));
        site
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.root.join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.root.join(name)).unwrap()
    }

    pub(crate) fn uri(&self, name: &str) -> String {
        const ENCODED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-');
        format!("file://{}", utf8_percent_encode(&format!("{}/{name}", self.uri_path()), ENCODED))
    }

    /// Undoes [`Site::uri`]. Any other URI is only decoded.
    pub(crate) fn name(&self, uri: &Value) -> String {
        let path = percent_decode_str(uri.as_str().unwrap()).decode_utf8().unwrap();
        path.strip_prefix(&format!("file://{}/", self.uri_path())).unwrap_or(&path).to_owned()
    }

    fn uri_path(&self) -> String {
        let root = self.root.to_str().unwrap();
        if cfg!(windows) {
            format!("/{}", root.trim_start_matches(r"\\?\").replace('\\', "/"))
        } else {
            root.to_owned()
        }
    }

    /// Leaves the files for a look after a failure.
    pub(crate) fn keep(self) -> PathBuf {
        drop(self.scratch.keep());
        self.root
    }

    /// The programs' temporary folder, and so their cache.
    pub(crate) fn scratch(&self) -> &Path {
        self.scratch.path()
    }

    /// What the programs take for the user's cache folder.
    pub(crate) fn cache(&self) -> PathBuf {
        self.scratch().join("user-cache")
    }

    pub(crate) fn neutral(&self, arguments: &[&str]) -> Run {
        self.run(env!("CARGO_BIN_EXE_neutral"), arguments, "")
    }

    pub(crate) fn lint(&self, arguments: &[&str]) -> Run {
        self.run(env!("CARGO_BIN_EXE_neutral-lint"), arguments, "")
    }

    pub(crate) fn run(&self, program: &str, arguments: &[&str], input: &str) -> Run {
        let mut child = self.command(program).args(arguments).stderr(Stdio::piped()).spawn().unwrap();
        // A program that refuses its arguments may be gone before this is written.
        let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
        let done = child.wait_with_output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run { status: done.status.code().expect("ended by a signal"), out: text(done.stdout), err: text(done.stderr) }
    }

    pub(crate) fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(&self.root).env("TMPDIR", self.scratch()).env_remove("CLICOLOR_FORCE");
        command.env("XDG_CACHE_HOME", self.cache()).env("LOCALAPPDATA", self.cache()).env_remove("NEUTRAL_LOG");
        command.stdin(Stdio::piped()).stdout(Stdio::piped());
        command
    }
}
