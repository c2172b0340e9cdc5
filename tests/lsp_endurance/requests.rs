//! Every request that the server offers, the preview's messages, and messages that make no sense.

use serde_json::{Value, json};

use crate::session::Session;
use crate::text::as_json;

const INVALID_PARAMS: i64 = -32602;
const METHOD_NOT_FOUND: i64 = -32601;
const INVALID_REQUEST: i64 = -32600;
const MOST_PREVIEWS: usize = 2;

const REQUESTS: &[&str] = &[
    "textDocument/completion",
    "textDocument/codeAction",
    "textDocument/definition",
    "textDocument/references",
    "textDocument/documentHighlight",
    "textDocument/hover",
    "textDocument/signatureHelp",
    "textDocument/prepareRename",
    "textDocument/rename",
    "textDocument/inlayHint",
    "textDocument/semanticTokens/full",
    "textDocument/semanticTokens/range",
    "textDocument/documentSymbol",
    "textDocument/foldingRange",
    "textDocument/selectionRange",
    "textDocument/documentLink",
    "textDocument/formatting",
    "textDocument/rangeFormatting",
    "workspace/symbol",
    "workspace/willRenameFiles",
    "neutral/render",
];
const NOTIFICATIONS: &[&str] = &[
    "textDocument/didOpen",
    "textDocument/didChange",
    "textDocument/didClose",
    "workspace/didChangeWatchedFiles",
    "workspace/didRenameFiles",
    "neutral/preview/message",
    "neutral/preview/cursor",
    "$/cancelRequest",
    "$/unknown",
];

impl Session {
    /// Parameters that suit every request, since each ignores those of the others.
    fn parameters(&mut self, name: &str) -> Value {
        let (text, other) = (self.text(name), self.any_name());
        let [start, end] = self.unit.any_range(&text, &mut self.random).map(as_json);
        let only = self.random.choice([json!(null), json!(["source.fixAll"]), json!(["refactor", "quickfix"])]);
        json!({
            "textDocument": {"uri": self.uri(name)},
            "position": start,
            "positions": [start, end],
            "range": {"start": start, "end": end},
            "context": {
                "triggerKind": 1,
                "isRetrigger": false,
                "includeDeclaration": self.random.bool(),
                "diagnostics": [],
                "only": only,
            },
            "options": {"tabSize": 2, "insertSpaces": true},
            "newName": self.random.choice(["renamed", "card", "", "a b", "😀", ":}"]),
            "query": self.random.choice(["", "e", "İ😀", "card"]),
            "files": [{"oldUri": self.uri(name), "newUri": self.uri(&other)}],
            "preview": self.random.choice([None, None, None, Some("home"), Some("garden")]),
        })
    }

    pub(crate) fn ask_about_a_document(&mut self) {
        let (name, method) = (self.likely_name(), self.random.choice(REQUESTS).unwrap());
        let params = self.parameters(&name);
        self.request(method, params);
        if self.random.u8(..10) == 0 {
            // The request itself, one that may have been answered, or one that is yet to come.
            let id = (self.last_id + 1).saturating_sub(self.random.choice([1, 1, 1, 4, 0]).unwrap());
            self.notify("$/cancelRequest", json!({"id": id}));
        }
        self.keep_pace();
    }

    pub(crate) fn use_a_preview(&mut self) {
        // The ids come with the answers, and a seed must give the same run however soon they do.
        self.await_answers();
        let name = self.likely_name();
        let params = self.parameters(&name);
        let id = self.random.choice(&self.previews).cloned().unwrap_or(0.into());
        match if self.previews.is_empty() { 0 } else { self.random.u8(..20) } {
            0..2 if self.previews.len() < MOST_PREVIEWS => {
                self.request("neutral/preview/open", params);
                self.await_answers();
                self.notify(
                    "neutral/preview/message",
                    json!({"id": self.previews.last(), "message": {"type": "ready"}}),
                );
            }
            0..2 => self.close_preview(&id),
            2 => {
                let command = json!({"command": "neutral.servePreview", "arguments": [params]});
                self.request("workspace/executeCommand", command);
            }
            3..10 => self.notify("neutral/preview/cursor", params),
            _ => {
                let message = self.page_message();
                self.notify("neutral/preview/message", json!({"id": id, "message": message}));
            }
        }
    }

    pub(crate) fn close_preview(&mut self, id: &Value) {
        self.previews.retain(|open| open != id);
        self.notify("neutral/preview/close", json!({"id": id}));
    }

    /// All that the page can send but `init`, which writes files.
    fn page_message(&mut self) -> Value {
        let kinds = [
            "ready",
            "show",
            "locale",
            "request",
            "placeholders",
            "pin",
            "reload",
            "asset",
            "requestKeys",
            "pick",
            "pick",
            "openFault",
            "unknown",
        ];
        let subjects = [json!({"kind": "alone"}), json!({"kind": "gallery"}), json!({"kind": "named", "name": "home"})];
        json!({
            "type": self.random.choice(kinds),
            "subject": self.random.choice(subjects),
            "locale": self.random.choice(["es", "", "../x"]),
            "request": self.random.choice([json!(null), json!({"route": "/😀", "get": {"page": "visit", "q": [1]}})]),
            "isOn": self.random.bool(),
            "url": self.random.choice(["/style.css", "absent.png", "%ff", ""]),
            "version": self.page_version,
            "offset": if self.random.u8(..9) == 0 { usize::MAX } else { self.random.usize(..3000) },
            "index": self.random.usize(..3),
        })
    }

    pub(crate) fn send_nonsense(&mut self) {
        let (name, method) = (self.likely_name(), self.random.choice(REQUESTS).unwrap());
        let mut params = self.parameters(&name);
        let wrong =
            [json!(null), json!(-1), json!(1.5), json!(1u64 << 40), json!([]), json!("file:///C:\\a b"), json!({})];
        let wrong = self.random.choice(wrong).unwrap();
        match self.random.u8(..8) {
            0 => self.request_that_may_fail("neutral/unknown", params, Some(METHOD_NOT_FOUND)),
            1 => self.request_that_may_fail("textDocument/didSave", params, Some(INVALID_REQUEST)),
            2 => self.request_that_may_fail("workspace/executeCommand", wrong, Some(INVALID_PARAMS)),
            3 => {
                let method = self.random.choice(NOTIFICATIONS).unwrap();
                self.notify(method, wrong);
            }
            4 => {
                let bodies: [&[u8]; 5] = [b"{\"id\": 1", b"[]", b"\xff", b"{\"id\": {}}", &[b'['; 500]];
                self.wire.send_bytes(self.random.choice(bodies).unwrap());
                self.unanswered_nonsense += 1;
            }
            _ => {
                let places =
                    ["", "/textDocument", "/textDocument/uri", "/position/line", "/range/end", "/files/0/newUri"];
                *params.pointer_mut(self.random.choice(places).unwrap()).unwrap() = wrong;
                self.request_that_may_fail(method, params, Some(INVALID_PARAMS));
            }
        }
    }
}
