//! The recorded cases, as inputs on which an edit must not change the page.

use std::io;
use std::path::Path;
use std::time::SystemTime;

use neutral_engine::{Engine, FileStamp, Host, Language};
use serde_json::Value;

use crate::base::paths;

/// Serves files from an object, with a clock that stands still and no chance.
struct Files(Value);

impl Host for Files {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let name = paths::slashed(&paths::normalize(path));
        Ok(self.0[&*name].as_str().ok_or(io::ErrorKind::NotFound)?.into())
    }

    fn stamp(&self, path: &Path) -> io::Result<FileStamp> {
        Ok(FileStamp::new(self.now(), self.read(path)?.len() as u64))
    }

    fn canonicalize(&self, path: &Path) -> io::Result<std::path::PathBuf> {
        Ok(paths::normalize(path))
    }

    fn now(&self) -> SystemTime {
        SystemTime::UNIX_EPOCH
    }

    fn random(&self) -> u64 {
        1
    }
}

/// Each template, with an object that has its `data` and the other `files`.
pub(crate) fn recorded(language: &str) -> Vec<(String, Value)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/cases");
    let mut cases = Vec::new();
    let suffixes: &[&str] = if language == "neutral" { &[""] } else { &["", "-compared"] };
    for suffix in suffixes {
        let lines = std::fs::read_to_string(folder.join(format!("{language}{suffix}.jsonl"))).unwrap();
        // A comparison is a list, and has the data of the last object before it.
        let mut given = Value::Null;
        for line in lines.lines() {
            let line: Value = serde_json::from_str(line).unwrap();
            if line.is_object() {
                given = line.clone();
            }
            if let Some(text) = line["template"].as_str().or(line[0].as_str()) {
                cases.push((text.to_owned(), given.clone()));
            }
        }
    }
    cases
}

/// The output and the number of errors.
pub(crate) fn render(language: &impl Language, name: &str, text: &str, given: &Value) -> (String, usize) {
    let engine = Engine::with_host(Files(given["files"].clone()));
    let page = engine.render_source_as(language, name, text, &given["data"]);
    (page.output, page.errors.len())
}

/// The same for one of a Neutral project's `files`.
pub(crate) fn render_with_schema(name: &str, files: Value, schema: Value) -> (String, usize) {
    let schema = neutral_engine::Schema::from_value(schema).unwrap();
    let page = Engine::with_host(Files(files)).render_file(format!("./{name}"), &schema).unwrap();
    (page.output, page.errors.len())
}
