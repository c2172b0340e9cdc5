//! Panics on the worker's thread, and what must go on after them.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use serde_json::json;
use tokio::sync::mpsc::UnboundedReceiver;
use tower_lsp_server::jsonrpc::{ErrorCode, Result};
use tower_lsp_server::ls_types::{TextDocumentItem, Uri};

use super::Message;
use crate::abilities::Abilities;
use crate::notices::{Notice, Notices};
use crate::session::Session;
use crate::state::State;

/// Called at each stage of a document's way, in tests only.
pub(super) fn panic_on_cue(stage: &str, text: &str) {
    assert!(!text.contains(&format!("panic in {stage}")), "on cue");
}

pub(super) fn panic_on_cue_in_file(stage: &str, state: &State, path: &Path) {
    if let Some(source) = state.source(path) {
        panic_on_cue(stage, &source.text);
    }
}

struct Client {
    session: Session,
    outbox: UnboundedReceiver<Notice>,
    version: i32,
    warnings: Vec<String>,
    /// For each document, the newest version with diagnostics, and their number.
    published: HashMap<Uri, (Option<i32>, usize)>,
}

fn uri(name: &str) -> Uri {
    format!("untitled:{name}").parse().unwrap()
}

fn wait_for<T>(answer: impl Future<Output = T>) -> T {
    tokio::runtime::Builder::new_current_thread().build().unwrap().block_on(answer)
}

impl Client {
    /// It has `a` and `b` open.
    fn start() -> Client {
        let (notices, outbox) = Notices::channel();
        let session = Session::start(Abilities::default(), Vec::new(), notices).unwrap();
        for uri in ["a", "b"].map(uri) {
            session
                .send(Message::Opened(session.path(&uri), TextDocumentItem::new(uri, "neutral".into(), 0, "".into())));
        }
        Client { session, outbox, version: 0, warnings: Vec::new(), published: HashMap::new() }
    }

    fn path(&self, name: &str) -> PathBuf {
        self.session.path(&uri(name))
    }

    fn set_text(&mut self, name: &str, text: &str) {
        self.version += 1;
        let edit =
            json!({"textDocument": {"uri": uri(name), "version": self.version}, "contentChanges": [{"text": text}]});
        self.session.send(Message::Edited(self.path(name), serde_json::from_value(edit).unwrap()));
    }

    fn text(&self, name: &str) -> Result<Option<String>> {
        wait_for(self.session.ask_about(&uri(name), |target| Some(target.source.text.to_string())))
    }

    /// Takes notices until the test holds. A worker that has stopped sends none, so that is waited out on a thread.
    fn until(mut self, test: impl Fn(&Client) -> bool + Send + 'static) -> Client {
        let (done, result) = std::sync::mpsc::channel();
        std::thread::spawn(move || {
            while !test(&self) {
                match self.outbox.blocking_recv().unwrap() {
                    Notice::Diagnostics(sent) => {
                        self.published.insert(sent.uri, (sent.version, sent.diagnostics.len()));
                    }
                    Notice::Warning(message) => self.warnings.push(message),
                    _ => {}
                }
            }
            drop(done.send(self));
        });
        result.recv_timeout(std::time::Duration::from_secs(60)).expect("the worker fell silent")
    }

    /// Until the last edit, which was to this document, has so many diagnostics.
    fn expect(self, name: &'static str, count: usize) -> Client {
        self.until(move |client| client.published.get(&uri(name)) == Some(&(Some(client.version), count)))
    }
}

#[test]
fn a_panic_in_a_request_fails_that_request_only() {
    let mut client = Client::start();
    client.set_text("a", "{:nope;:}");
    let before = client.session.ask(|_| 1);
    let failing = client.session.ask(|state| state.workspace.projects()[99].root().to_owned());
    let after = client.session.ask(|_| 2);
    assert_eq!((wait_for(before), wait_for(after)), (Ok(1), Ok(2)));
    assert_eq!(wait_for(failing).unwrap_err().code, ErrorCode::InternalError);
    let outside_the_worker = client.session.with_previews(|_| panic_on_cue("preview", "panic in preview"));
    assert_eq!(outside_the_worker.unwrap_err().code, ErrorCode::InternalError);
    client.expect("a", 1);
}

#[test]
fn a_panic_for_one_document_costs_no_request_and_no_other_document() {
    for stage in ["edit", "hand over", "publish"] {
        let mut client = Client::start();
        client.set_text("a", &format!("panic in {stage}"));
        client.set_text("b", "{:allow; tabs >> x :}");
        assert_eq!(client.text("b"), Ok(Some("{:allow; tabs >> x :}".to_owned())), "{stage}");
        let mut client = client.expect("b", 1).until(|client| !client.warnings.is_empty());

        // `b` comes after `a`, and is only refreshed because it depends on a third.
        let declaration =
            TextDocumentItem::new(uri("c-snippets"), "neutral".into(), 0, "{:declare; tabs >> x :}".into());
        client.session.send(Message::Opened(client.path("c-snippets"), declaration));
        client = client.expect("b", 0);

        client.set_text("a", "{:nope;:}");
        let client = client.expect("a", 1);
        assert!(matches!(&client.warnings[..], [only] if only.contains("<untitled-a>")), "{:?}", client.warnings);
    }
}
