//! A small editor that drives the real `neutral-lsp` over its standard streams.

use std::collections::HashMap;
use std::process::Command;

use serde_json::{Value, json};

use super::Site;
use super::wire::Wire;

pub(crate) struct Editor {
    pub(crate) site: Site,
    pub(crate) capabilities: Value,
    /// Every message from the server that was not a response, in order.
    pub(crate) heard: Vec<Value>,
    pub(crate) wire: Wire,
    next_id: u64,
    open: HashMap<String, (i64, String)>,
}

pub(crate) fn full_capabilities() -> Value {
    json!({
        "textDocument": {
            "completion": {"completionItem": {"snippetSupport": true, "documentationFormat": ["markdown"]}},
            "publishDiagnostics": {"relatedInformation": true, "tagSupport": {"valueSet": [1, 2]}},
            "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}, "isPreferredSupport": true},
            "rename": {"prepareSupport": true},
            "signatureHelp": {"signatureInformation": {"activeParameterSupport": true}},
            "hover": {"contentFormat": ["markdown"]},
            "documentSymbol": {"hierarchicalDocumentSymbolSupport": true},
        },
        "workspace": {
            "workspaceEdit": {"documentChanges": true, "resourceOperations": ["create"]},
            "didChangeWatchedFiles": {"dynamicRegistration": true},
        },
        "window": {"workDoneProgress": true},
    })
}

/// The UTF-16 position of a byte offset.
pub(crate) fn position(text: &str, offset: usize) -> Value {
    let before = &text[..offset];
    json!({"line": before.matches('\n').count(), "character": before.rsplit('\n').next().unwrap().encode_utf16().count()})
}

pub(crate) fn offset(text: &str, position: &Value) -> usize {
    let start: usize = text.split_inclusive('\n').take(position["line"].as_u64().unwrap() as usize).map(str::len).sum();
    let units: Vec<u16> = text[start..].encode_utf16().take(position["character"].as_u64().unwrap() as usize).collect();
    start + String::from_utf16(&units).unwrap().len()
}

pub(crate) fn slice<'a>(text: &'a str, range: &Value) -> &'a str {
    &text[offset(text, &range["start"])..offset(text, &range["end"])]
}

pub(crate) fn apply_edits(text: &str, edits: &Value) -> String {
    let mut edits: Vec<_> = edits.as_array().unwrap().iter().collect();
    edits.sort_by_key(|edit| offset(text, &edit["range"]["start"]));
    edits.into_iter().rev().fold(text.to_owned(), |mut edited, edit| {
        let range = offset(text, &edit["range"]["start"])..offset(text, &edit["range"]["end"]);
        edited.replace_range(range, edit["newText"].as_str().unwrap());
        edited
    })
}

/// One field of each item of an array.
pub(crate) fn field(items: &Value, name: &str) -> Vec<String> {
    items.as_array().unwrap().iter().map(|item| item[name].as_str().unwrap().to_owned()).collect()
}

fn is_about_diagnostics(message: &Value) -> bool {
    match message["method"].as_str() {
        Some("textDocument/publishDiagnostics" | "workspace/diagnostic/refresh") => true,
        Some("$/progress") => message["params"]["value"]["items"].is_array(),
        _ => false,
    }
}

impl Editor {
    pub(crate) fn start(files: &[(&str, &str)]) -> Editor {
        Editor::start_with(Site::new(files), full_capabilities(), &[""])
    }

    pub(crate) fn start_with(site: Site, capabilities: Value, folders: &[&str]) -> Editor {
        let command = site.command(env!("CARGO_BIN_EXE_neutral-lsp"));
        Editor::start_as(command, site, capabilities, folders)
    }

    pub(crate) fn start_as(command: Command, site: Site, capabilities: Value, folders: &[&str]) -> Editor {
        let folders: Vec<Value> = folders.iter().map(|name| json!({"uri": site.uri(name), "name": name})).collect();
        Editor::connect(command, site, json!({"capabilities": capabilities, "workspaceFolders": folders}))
    }

    /// Starts with just these parameters for `initialize`.
    pub(crate) fn initialize(site: Site, params: Value) -> Editor {
        Editor::connect(site.command(env!("CARGO_BIN_EXE_neutral-lsp")), site, params)
    }

    fn connect(mut command: Command, site: Site, params: Value) -> Editor {
        command.arg("--stdio").current_dir("/");
        let mut editor = Editor {
            site,
            capabilities: Value::Null,
            heard: Vec::new(),
            wire: Wire::start(command),
            next_id: 0,
            open: HashMap::new(),
        };
        let reply = editor.request("initialize", params);
        editor.capabilities = reply["capabilities"].clone();
        editor.notify("initialized", json!({}));
        editor
    }

    pub(crate) fn uri(&self, name: &str) -> String {
        if name.starts_with("untitled:") { name.to_owned() } else { self.site.uri(name) }
    }

    pub(crate) fn name(&self, uri: &Value) -> String {
        self.site.name(uri)
    }

    /// The text in the editor, else on disk.
    pub(crate) fn text(&self, name: &str) -> String {
        self.open.get(name).map_or_else(|| self.site.read(name), |(_, text)| text.clone())
    }

    pub(crate) fn notify(&mut self, method: &str, params: Value) {
        self.wire.send(json!({"method": method, "params": params}));
    }

    pub(crate) fn send_request(&mut self, method: &str, params: Value) -> u64 {
        self.next_id += 1;
        self.wire.send(json!({"id": self.next_id, "method": method, "params": params}));
        self.next_id
    }

    /// Receives one message. Requests from the server are answered, and only a response is returned.
    #[track_caller]
    fn receive(&mut self) -> Option<Value> {
        let last = &self.heard[self.heard.len().saturating_sub(2)..];
        let message = self.wire.receive().unwrap_or_else(|cause| panic!("{cause} after {last:?}"));
        if message.get("method").is_none() {
            return Some(message);
        } else if let Some(id) = message.get("id") {
            self.wire.send(json!({"id": id, "result": null}));
        }
        self.heard.push(message);
        None
    }

    #[track_caller]
    pub(crate) fn next_response(&mut self) -> Value {
        loop {
            if let Some(response) = self.receive() {
                return response;
            }
        }
    }

    #[track_caller]
    pub(crate) fn try_request(&mut self, method: &str, params: Value) -> Result<Value, String> {
        let id = self.send_request(method, params);
        let response = self.next_response();
        assert_eq!(response["id"], id);
        response.get("error").map_or(Ok(response["result"].clone()), |error| Err(error["message"].to_string()))
    }

    #[track_caller]
    pub(crate) fn request(&mut self, method: &str, params: Value) -> Value {
        self.try_request(method, params).unwrap()
    }

    pub(crate) fn document(&self, name: &str) -> Value {
        json!({"textDocument": {"uri": self.uri(name)}})
    }

    /// Parameters for the place that `¦` marks in `excerpt`.
    #[track_caller]
    pub(crate) fn at(&self, name: &str, excerpt: &str) -> Value {
        let text = self.text(name);
        let offset = text.find(&excerpt.replace('¦', "")).expect(excerpt) + excerpt.find('¦').unwrap();
        json!({"textDocument": {"uri": self.uri(name)}, "position": position(&text, offset)})
    }

    #[track_caller]
    pub(crate) fn range_of(&self, name: &str, excerpt: &str) -> Value {
        let text = self.text(name);
        let start = text.find(excerpt).expect(excerpt);
        json!({"start": position(&text, start), "end": position(&text, start + excerpt.len())})
    }

    pub(crate) fn open(&mut self, name: &str) {
        self.open_text(name, &self.site.read(name));
    }

    pub(crate) fn open_text(&mut self, name: &str, text: &str) {
        let language = name.rsplit_once('.').map_or("neutral", |(_, extension)| extension);
        self.open.insert(name.to_owned(), (1, text.to_owned()));
        let item = json!({"uri": self.uri(name), "languageId": language, "version": 1, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": item}));
    }

    pub(crate) fn close(&mut self, name: &str) {
        self.open.remove(name);
        self.notify("textDocument/didClose", self.document(name));
    }

    pub(crate) fn edit(&mut self, name: &str, range: std::ops::Range<usize>, new: &str) {
        let uri = self.uri(name);
        let (version, text) = self.open.get_mut(name).unwrap();
        let change =
            json!({"range": {"start": position(text, range.start), "end": position(text, range.end)}, "text": new});
        text.replace_range(range, new);
        *version += 1;
        let params = json!({"textDocument": {"uri": uri, "version": version}, "contentChanges": [change]});
        self.notify("textDocument/didChange", params);
    }

    pub(crate) fn replace(&mut self, name: &str, old: &str, new: &str) {
        let start = self.text(name).find(old).expect(old);
        self.edit(name, start..start + old.len(), new);
    }

    pub(crate) fn report_on_disk(&mut self, name: &str) {
        let kind = if self.site.root.join(name).exists() { 2 } else { 3 };
        self.notify("workspace/didChangeWatchedFiles", json!({"changes": [{"uri": self.uri(name), "type": kind}]}));
    }

    pub(crate) fn publications(&self) -> impl DoubleEndedIterator<Item = &Value> {
        let published = self.heard.iter().filter(|message| message["method"] == "textDocument/publishDiagnostics");
        published.map(|message| &message["params"])
    }

    /// Waits until the server has done all that the messages so far call for, and all that it has said about diagnostics
    /// unasked has arrived.
    #[track_caller]
    pub(crate) fn settle(&mut self) {
        let sent = self.request("neutral/internal/settle", Value::Null).as_u64().unwrap();
        while (self.heard.iter().filter(|message| is_about_diagnostics(message)).count() as u64) < sent {
            self.receive();
        }
    }

    /// The file's diagnostics once the server has settled. An earlier publication cannot pass for them.
    #[track_caller]
    pub(crate) fn diagnostics(&mut self, name: &str) -> Value {
        self.settle();
        let newest = self.publications().rfind(|params| self.name(&params["uri"]) == name).expect("a publication");
        let version = self.open.get(name).map_or(Value::Null, |(version, _)| json!(version));
        assert_eq!(newest["version"], version, "{name}");
        newest["diagnostics"].clone()
    }

    /// The file's diagnostics are of just these rules.
    #[track_caller]
    pub(crate) fn expect(&mut self, name: &str, rules: &[&str]) -> Value {
        let diagnostics = self.diagnostics(name);
        assert_eq!(field(&diagnostics, "code"), rules, "{name}");
        diagnostics
    }

    /// Waits until they are, after a change that the server must notice by itself.
    #[track_caller]
    pub(crate) fn eventually(&mut self, name: &str, rules: &[&str]) {
        loop {
            let heard = self.publications().count();
            if field(&self.diagnostics(name), "code") == rules {
                return;
            }
            while self.publications().count() == heard {
                self.receive();
            }
        }
    }

    #[track_caller]
    pub(crate) fn wait_for(&mut self, test: impl Fn(&Value) -> bool) {
        while !self.heard.iter().any(&test) {
            self.receive();
        }
    }

    /// The text of each file that a workspace edit changes, afterwards.
    pub(crate) fn after(&self, edit: &Value) -> Vec<(String, String)> {
        let changes = edit["documentChanges"].as_array().unwrap().iter().filter(|change| change["kind"] != "create");
        let files = changes.map(|change| {
            let name = self.name(&change["textDocument"]["uri"]);
            let exists = self.open.contains_key(&name) || self.site.root.join(&name).exists();
            let text = apply_edits(&if exists { self.text(&name) } else { String::new() }, &change["edits"]);
            (name, text)
        });
        files.collect()
    }

    /// Sends `exit` with standard input still open, and returns the exit status.
    pub(crate) fn exit(&mut self) -> Option<i32> {
        self.notify("exit", Value::Null);
        self.wire.exit_status()
    }
}
