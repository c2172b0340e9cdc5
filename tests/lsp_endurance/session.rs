//! One server, and what its client knows: the disk, the open documents, and the requests that await an answer.

use std::collections::{BTreeMap, HashMap};

use fastrand::Rng;
use serde_json::{Value, json};

use crate::material::Material;
use crate::support::Site;
use crate::support::client::full_capabilities;
use crate::support::wire::Wire;
use crate::text::Unit;

/// More than the server handles at once, so that a burst fills its queue.
const LARGEST_BURST: usize = 400;
const REQUEST_FAILED: i64 = -32803;
const CANCELLED: i64 = -32800;

pub(crate) struct Document {
    pub(crate) version: i64,
    pub(crate) text: String,
}

pub(crate) struct Session {
    pub(crate) wire: Wire,
    pub(crate) site: Site,
    pub(crate) unit: Unit,
    pub(crate) random: Rng,
    pub(crate) material: Material,
    /// Files go by their names in the workspace, and other documents by their URIs.
    pub(crate) disk: BTreeMap<String, String>,
    pub(crate) open: BTreeMap<String, Document>,
    /// The newest `publishDiagnostics` for each name.
    pub(crate) published: BTreeMap<String, Value>,
    publications: u64,
    pub(crate) previews: Vec<Value>,
    /// The version of the page that a preview sent last.
    pub(crate) page_version: Value,
    pub(crate) last_id: u64,
    last_version: i64,
    /// Each request, and the error that it may get besides those that any may.
    unanswered: HashMap<u64, (Value, Option<i64>)>,
    /// Messages with no readable id, which are answered with none.
    pub(crate) unanswered_nonsense: usize,
    burst: usize,
}

impl Session {
    pub(crate) fn start(unit: Unit, seed: u64) -> Session {
        let (site, material) = (Site::new(&[]), Material::read());
        material.originals.iter().for_each(|(name, text)| site.write(name, text));
        let mut session = Session {
            wire: Wire::start(site.command(env!("CARGO_BIN_EXE_neutral-lsp"))),
            random: Rng::with_seed(2 * seed + unit as u64),
            disk: material.originals.clone(),
            open: BTreeMap::new(),
            published: BTreeMap::new(),
            publications: 0,
            previews: Vec::new(),
            page_version: 0.into(),
            last_id: 0,
            last_version: 0,
            unanswered: HashMap::new(),
            unanswered_nonsense: 0,
            burst: 1,
            site,
            unit,
            material,
        };
        let mut capabilities = full_capabilities();
        capabilities["window"]["showDocument"] = json!({"support": true});
        if unit == Unit::Utf8 {
            // It does not offer to watch files, so the server's own watcher runs too.
            capabilities = json!({"general": {"positionEncodings": ["utf-8"]}});
        }
        let folders = json!([{"uri": session.site.uri(""), "name": "examples"}]);
        session.request("initialize", json!({"capabilities": capabilities, "workspaceFolders": folders}));
        session.await_answers();
        session.notify("initialized", json!({}));
        session
    }

    /// Clients differ in what they escape.
    pub(crate) fn uri(&mut self, name: &str) -> String {
        match (name.contains(':'), self.random.u8(..10)) {
            (true, _) => name.to_owned(),
            (_, 0) => self.site.uri(name).replace("%C3%A9", "%c3%a9").replace('-', "%2D"),
            _ => self.site.uri(name),
        }
    }

    pub(crate) fn text(&self, name: &str) -> String {
        self.open.get(name).map(|document| &document.text).or(self.disk.get(name)).cloned().unwrap_or_default()
    }

    /// The files with their unsaved text, in another folder.
    pub(crate) fn copy(&self) -> Site {
        let (copy, names) = (Site::new(&[]), self.disk.keys().chain(self.open.keys()));
        names.filter(|name| !name.contains(':')).for_each(|name| copy.write(name, self.text(name)));
        copy
    }

    /// No version comes twice, so diagnostics from before a document was closed cannot pass for new ones.
    pub(crate) fn next_version(&mut self) -> i64 {
        self.last_version += 1;
        self.last_version
    }

    pub(crate) fn notify(&mut self, method: &str, params: Value) {
        self.wire.send(json!({"method": method, "params": params}));
    }

    pub(crate) fn request(&mut self, method: &str, params: Value) {
        self.request_that_may_fail(method, params, None);
    }

    pub(crate) fn request_that_may_fail(&mut self, method: &str, params: Value, code: Option<i64>) {
        self.last_id += 1;
        let request = json!({"id": self.last_id, "method": method, "params": params});
        self.wire.send(request.clone());
        self.unanswered.insert(self.last_id, (request, code));
    }

    /// Sometimes the client waits for each answer, and sometimes it runs far ahead.
    pub(crate) fn keep_pace(&mut self) {
        if self.unanswered.len() >= self.burst {
            self.await_answers();
            self.burst = if self.random.u8(..40) == 0 { LARGEST_BURST } else { self.random.usize(1..8) };
        }
    }

    pub(crate) fn await_answers(&mut self) {
        while !self.unanswered.is_empty() || self.unanswered_nonsense > 0 {
            match self.wire.receive() {
                Ok(message) => self.take(message),
                Err(cause) => {
                    let (first, _) = self.unanswered.keys().min().map(|id| &self.unanswered[id]).cloned().unzip();
                    panic!("{cause}; in {}, no answer to {}", self.copy().keep().display(), json!(first));
                }
            }
        }
    }

    pub(crate) fn take(&mut self, message: Value) {
        let params = &message["params"];
        match message["method"].as_str() {
            None => self.take_answer(&message),
            Some(_) if message.get("id").is_some() => self.wire.send(json!({"id": message["id"], "result": null})),
            Some("textDocument/publishDiagnostics") => {
                self.published.insert(self.site.name(&params["uri"]), params.clone());
                self.publications += 1;
            }
            // These are how a panic outside a request shows.
            Some("window/showMessage") => assert!(!params.to_string().contains("our fault"), "{params}"),
            Some("neutral/preview/message") => {
                assert!(!params["message"]["message"].to_string().contains("our fault"), "{params}");
                if let Some(version) = params.pointer("/message/page/version") {
                    self.page_version = version.clone();
                }
            }
            Some(_) => {}
        }
    }

    fn take_answer(&mut self, answer: &Value) {
        let Some(id) = answer["id"].as_u64() else {
            assert!(self.unanswered_nonsense > 0 && answer["error"].is_object(), "nothing asked for {answer}");
            return self.unanswered_nonsense -= 1;
        };
        let (request, allowed) = self.unanswered.remove(&id).unwrap_or_else(|| panic!("a second answer: {answer}"));
        match answer["error"]["code"].as_i64() {
            Some(REQUEST_FAILED | CANCELLED) => {}
            Some(code) => assert_eq!(Some(code), allowed, "{request} got {answer}"),
            None if request["method"] == "neutral/preview/open" => self.previews.push(answer["result"]["id"].clone()),
            None => assert!(answer.get("result").is_some(), "{answer}"),
        }
    }

    /// Waits until the server has caught up, and all that it has published has arrived.
    pub(crate) fn settle(&mut self) {
        self.await_answers();
        self.wire.send(json!({"id": "settle", "method": "neutral/internal/settle"}));
        let mut sent = None;
        while sent.is_none_or(|sent| self.publications < sent) {
            let message = self.wire.receive().unwrap();
            if message["id"] == "settle" {
                sent = Some(message["result"].as_u64().unwrap());
            } else {
                self.take(message);
            }
        }
    }

    /// Returns how many requests were answered.
    pub(crate) fn finish(mut self) -> u64 {
        self.request("shutdown", Value::Null);
        self.await_answers();
        self.notify("exit", Value::Null);
        while let Ok(message) = self.wire.receive() {
            assert!(message.get("method").is_some(), "a second answer: {message}");
        }
        assert_eq!(self.wire.exit_status(), Some(0));
        // Bad input earns warnings. Anything else is a failure of ours, or the message of a panic.
        let log = self.wire.error_output();
        let is_expected = |line: &&str| matches!(line.split_whitespace().nth(1), Some("INFO" | "WARN"));
        assert_eq!(log.lines().filter(|line| !is_expected(line)).collect::<Vec<_>>(), [""; 0]);
        self.last_id
    }
}
