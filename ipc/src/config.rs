//! `neutral-ipc-cfg.json`, which the clients read too. So keys that are unknown here are no mistake.

use std::io::ErrorKind;
use std::path::Path;

use neutral_syntax::{LineIndex, encoding, json};
use serde_json::{Map, Value};

pub const CONFIG_FILE: &str = "/etc/neutral-ipc-cfg.json";

#[derive(Debug, PartialEq, Eq)]
pub struct Address {
    pub host: String,
    pub port: u16,
}

impl Address {
    /// From the named file, which must exist, or else from [`CONFIG_FILE`], which need not.
    pub fn configured(named: Option<&Path>) -> Result<Address, String> {
        let path = named.unwrap_or(Path::new(CONFIG_FILE));
        let text = match encoding::read_text(path) {
            Ok((text, _)) => text,
            Err(cause) if named.is_none() && cause.kind() == ErrorKind::NotFound => "{}".to_owned(),
            Err(cause) => return Err(format!("cannot read {}: {cause}", path.display())),
        };
        let settings: Map<String, Value> = serde_json::from_str(&text).map_err(|cause| {
            let (message, offset) = json::explain(&text, &cause);
            let at = LineIndex::new(&text).position(&text, offset);
            format!("{}:{}:{}: not a JSON object: {message}", path.display(), at.line, at.column)
        })?;
        let wrong = |key: &str, expected: &str| format!("{}: `{key}` must be {expected}", path.display());
        let host =
            settings.get("host").map_or(Some("127.0.0.1"), Value::as_str).ok_or_else(|| wrong("host", "a string"))?;
        let port = match settings.get("port") {
            None => Some(4273),
            Some(Value::String(digits)) => digits.trim().parse().ok(),
            Some(other) => other.to_string().parse().ok(),
        };
        Ok(Address { host: host.to_owned(), port: port.ok_or_else(|| wrong("port", "a number from 0 to 65535"))? })
    }
}
