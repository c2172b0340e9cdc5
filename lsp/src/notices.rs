//! What the server tells the client unasked. It goes through a queue, so that any thread can do so without waiting.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, PoisonError};

use serde::{Deserialize, Serialize};
use serde_json::Value;
use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};
use tower_lsp_server::Client;
use tower_lsp_server::ls_types::notification::{Notification, PublishDiagnostics};
use tower_lsp_server::ls_types::request::{
    ApplyWorkspaceEdit, InlayHintRefreshRequest, Request, SemanticTokensRefresh, ShowDocument,
    WorkspaceDiagnosticRefresh,
};
use tower_lsp_server::ls_types::{
    ApplyWorkspaceEditParams, MessageType, ProgressToken, PublishDiagnosticsParams, ShowDocumentParams,
    WorkspaceDiagnosticReportPartialResult, WorkspaceDocumentDiagnosticReport, WorkspaceEdit,
};

pub(crate) enum Notice {
    Diagnostics(PublishDiagnosticsParams),
    PartialDiagnostics(PartialDiagnostics),
    Warning(String),
    Preview(Relayed),
    Show(ShowDocumentParams),
    Edit(WorkspaceEdit),
    RefreshTokens,
    RefreshHints,
    RefreshDiagnostics,
}

/// Passes between a preview's page and its session, in either direction.
#[derive(Serialize, Deserialize)]
pub(crate) struct Relayed {
    pub(crate) id: u64,
    pub(crate) message: Value,
}

impl Notification for Relayed {
    type Params = Relayed;
    const METHOD: &'static str = "neutral/preview/message";
}

/// A part of the answer to `workspace/diagnostic`. The library's own `$/progress` only tells of work done.
#[derive(Serialize, Deserialize)]
pub(crate) struct PartialDiagnostics {
    token: ProgressToken,
    value: WorkspaceDiagnosticReportPartialResult,
}

impl PartialDiagnostics {
    pub(crate) fn new(token: ProgressToken, items: Vec<WorkspaceDocumentDiagnosticReport>) -> PartialDiagnostics {
        PartialDiagnostics { token, value: WorkspaceDiagnosticReportPartialResult { items } }
    }
}

impl Notification for PartialDiagnostics {
    type Params = PartialDiagnostics;
    const METHOD: &'static str = "$/progress";
}

#[derive(Clone)]
pub(crate) struct Notices {
    queue: UnboundedSender<Notice>,
    said_once: Arc<Mutex<BTreeSet<String>>>,
}

impl Notices {
    pub(crate) fn channel() -> (Notices, UnboundedReceiver<Notice>) {
        let (queue, outbox) = unbounded_channel();
        (Notices { queue, said_once: Arc::default() }, outbox)
    }

    pub(crate) fn send(&self, notice: Notice) {
        // This fails only once the client is gone.
        let _ = self.queue.send(notice);
    }

    pub(crate) fn warn(&self, message: String) {
        tracing::warn!("{message}");
        self.send(Notice::Warning(message));
    }

    /// For what would otherwise come with each save.
    pub(crate) fn warn_once(&self, message: String) {
        let is_new = self.said_once.lock().unwrap_or_else(PoisonError::into_inner).insert(message.clone());
        if is_new {
            self.warn(message);
        }
    }
}

pub(crate) async fn deliver(mut outbox: UnboundedReceiver<Notice>, client: Client) {
    while let Some(notice) = outbox.recv().await {
        match notice {
            Notice::Diagnostics(params) => client.send_notification::<PublishDiagnostics>(params).await,
            Notice::Warning(message) => client.show_message(MessageType::WARNING, message).await,
            Notice::Preview(relayed) => client.send_notification::<Relayed>(relayed).await,
            Notice::PartialDiagnostics(part) => client.send_notification::<PartialDiagnostics>(part).await,
            Notice::Show(params) => ask::<ShowDocument>(&client, params),
            Notice::Edit(edit) => ask::<ApplyWorkspaceEdit>(&client, ApplyWorkspaceEditParams { label: None, edit }),
            Notice::RefreshTokens => ask::<SemanticTokensRefresh>(&client, ()),
            Notice::RefreshHints => ask::<InlayHintRefreshRequest>(&client, ()),
            Notice::RefreshDiagnostics => ask::<WorkspaceDiagnosticRefresh>(&client, ()),
        }
    }
}

/// Sends a request without holding up what comes after it. Only a failure is of interest.
pub(crate) fn ask<R: Request + 'static>(client: &Client, params: R::Params) {
    let client = client.clone();
    tokio::spawn(async move {
        if let Err(cause) = client.send_request::<R>(params).await {
            tracing::warn!("the client did not carry out `{}`: {cause}", R::METHOD);
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_warning_that_is_given_once_is_not_repeated() {
        let (notices, outbox) = Notices::channel();
        for message in ["a", "b", "a"] {
            notices.clone().warn_once(message.to_owned());
        }
        assert_eq!(outbox.len(), 2);
    }
}
