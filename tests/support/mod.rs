//! A scratch project, and the real programs run inside it.

#![allow(dead_code, reason = "each test program uses a part")]

pub(crate) mod client;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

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

    /// The programs' temporary folder, and so their cache.
    pub(crate) fn scratch(&self) -> &Path {
        self.scratch.path()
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
        command.stdin(Stdio::piped()).stdout(Stdio::piped());
        command
    }
}
