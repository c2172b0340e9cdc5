//! Calling a function of a Python or PHP script, under a time limit.

mod fastcgi;
pub(crate) mod php;
pub(crate) mod python;

use std::io;
use std::path::Path;
use std::time::{Duration, Instant};

use neutral_syntax::MAX_FILE_BYTES;
use serde_json::{Map, Value, json};

use crate::{ErrorKind, system};

/// How often a wait looks at whether its render is still wanted.
const POLL_TIME: Duration = Duration::from_millis(50);
const MAX_REPLY_BYTES: usize = MAX_FILE_BYTES;

/// Why a call gave no result.
pub(crate) struct Failure {
    pub(crate) kind: ErrorKind,
    pub(crate) message: String,
}

impl Failure {
    /// The system refused a step, which `what` describes.
    fn of_step(what: &str, cause: &io::Error) -> Failure {
        let kind = if system::is_exhaustion(cause) { ErrorKind::System } else { ErrorKind::Script };
        Failure { kind, message: format!("{what}: {cause}") }
    }
}

impl From<String> for Failure {
    fn from(message: String) -> Failure {
        Failure { kind: ErrorKind::Script, message }
    }
}

pub(crate) struct Invocation<'a> {
    /// Absolute.
    pub(crate) file: &'a Path,
    pub(crate) callback: &'a str,
    pub(crate) params: Value,
    pub(crate) globals: Map<String, Value>,
    pub(crate) time: Duration,
    pub(crate) is_cancelled: &'a dyn Fn() -> bool,
}

impl Invocation<'_> {
    /// What `runner.py` and `bridge.php` read.
    fn request(&self) -> Vec<u8> {
        let seconds = self.time.as_secs().min(i32::MAX as u64 / 2) + 1;
        let file = self.file.to_string_lossy();
        json!({"file": file, "callback": self.callback, "params": self.params, "globals": self.globals, "seconds": seconds})
            .to_string()
            .into_bytes()
    }

    /// Fails once a call that began at `started` must be given up.
    fn check_time(&self, started: Instant) -> Result<(), String> {
        match (started.elapsed() > self.time, (self.is_cancelled)()) {
            (true, _) => Err(format!("it took longer than the limit of {:.1?}", self.time)),
            (_, true) => Err("it was cancelled".to_owned()),
            _ => Ok(()),
        }
    }
}

fn too_large() -> String {
    format!("its result is larger than the limit of {} MiB", MAX_REPLY_BYTES >> 20)
}

/// What `runner.py` and `bridge.php` write.
fn parse_reply(reply: &[u8]) -> Result<Value, String> {
    let mut reply: Map<String, Value> =
        serde_json::from_slice(reply).map_err(|cause| format!("its result cannot be read: {cause}"))?;
    reply.remove("result").ok_or_else(|| reply.get("error").and_then(Value::as_str).unwrap_or_default().to_owned())
}
