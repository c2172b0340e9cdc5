//! What the server tells the client unasked. It goes through a queue, so that any thread can do so without waiting.

use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};
use tower_lsp_server::Client;
use tower_lsp_server::ls_types::notification::PublishDiagnostics;
use tower_lsp_server::ls_types::{MessageType, PublishDiagnosticsParams, ShowDocumentParams, WorkspaceEdit};

use crate::preview::Relayed;

pub(crate) enum Notice {
    Diagnostics(PublishDiagnosticsParams),
    Warning(String),
    Preview(Relayed),
    Show(ShowDocumentParams),
    Edit(WorkspaceEdit),
    RefreshTokens,
    RefreshHints,
}

#[derive(Clone)]
pub(crate) struct Notices(UnboundedSender<Notice>);

impl Notices {
    pub(crate) fn channel() -> (Notices, UnboundedReceiver<Notice>) {
        let (sender, outbox) = unbounded_channel();
        (Notices(sender), outbox)
    }

    pub(crate) fn send(&self, notice: Notice) {
        // This fails only once the client is gone.
        let _ = self.0.send(notice);
    }

    pub(crate) fn warn(&self, message: String) {
        self.send(Notice::Warning(message));
    }
}

pub(crate) async fn deliver(mut outbox: UnboundedReceiver<Notice>, client: Client) {
    while let Some(notice) = outbox.recv().await {
        match notice {
            Notice::Diagnostics(params) => client.send_notification::<PublishDiagnostics>(params).await,
            Notice::Warning(message) => client.show_message(MessageType::WARNING, message).await,
            Notice::Preview(relayed) => client.send_notification::<Relayed>(relayed).await,
            Notice::Show(params) => ask(&client, |client| async move { client.show_document(params).await }),
            Notice::Edit(edit) => ask(&client, |client| async move { client.apply_edit(edit).await }),
            Notice::RefreshTokens => ask(&client, |client| async move { client.semantic_tokens_refresh().await }),
            Notice::RefreshHints => ask(&client, |client| async move { client.inlay_hint_refresh().await }),
        }
    }
}

/// Sends a request without holding up the notices after it.
fn ask<F: Future<Output: Send> + Send + 'static>(client: &Client, request: impl FnOnce(Client) -> F) {
    tokio::spawn(request(client.clone()));
}
