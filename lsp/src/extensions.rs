//! The handlers of our own messages. `docs/editors.md` and `docs/preview.md` describe them.

use neutral_preview::Permissions;
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp_server::LspServiceBuilder;
use tower_lsp_server::jsonrpc::{Error, Result};
use tower_lsp_server::ls_types::notification::Notification;
use tower_lsp_server::ls_types::{ExecuteCommandParams, TextDocumentIdentifier, TextDocumentPositionParams};

use crate::notices::Notice;
use crate::preview::Relayed;
use crate::server::Server;
use crate::session::{Session, request_failed};
use crate::wire;

/// Starts the local server, and answers with the address of a file's preview.
pub(crate) const SERVE_PREVIEW: &str = "neutral.servePreview";
/// Stands for a code action, for a client that takes only commands. Its argument is the edit, as JSON text.
pub(crate) const APPLY_EDIT: &str = "neutral.applyEdit";

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct RenderParams {
    text_document: TextDocumentIdentifier,
    /// The name of a preview in `neutral.toml`.
    preview: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct OpenParams {
    text_document: TextDocumentIdentifier,
    #[serde(flatten)]
    permissions: Permissions,
}

#[derive(Deserialize)]
struct CloseParams {
    id: u64,
}

pub(crate) fn add_to(service: LspServiceBuilder<Server>) -> LspServiceBuilder<Server> {
    service
        .custom_method("neutral/render", render)
        .custom_method("neutral/preview/open", open_preview)
        .custom_method(Relayed::METHOD, relay_to_preview)
        .custom_method("neutral/preview/cursor", move_cursor)
        .custom_method("neutral/preview/close", close_preview)
        .custom_method("neutral/internal/settle", settle)
        .custom_method(wire::REFUSAL, refuse)
}

async fn render(server: &Server, params: RenderParams) -> Result<Value> {
    server.session().render(&params.text_document.uri, params.preview).await
}

async fn open_preview(server: &Server, params: OpenParams) -> Result<Value> {
    let file = server.session().path(&params.text_document.uri);
    let opened = server.session().with_previews(|previews| previews.open(file, params.permissions))?;
    let id = opened.map_err(|cause| request_failed(format!("cannot start the preview: {cause}")))?;
    Ok(json!({"id": id, "html": neutral_preview::shell_page()}))
}

pub(crate) fn apply_edit(session: &Session, params: &ExecuteCommandParams) -> Result<()> {
    let text = params.arguments.first().and_then(Value::as_str).unwrap_or_default();
    let edit = serde_json::from_str(text).map_err(|cause| Error::invalid_params(cause.to_string()))?;
    session.run(|state| state.notices.send(Notice::Edit(edit)));
    Ok(())
}

pub(crate) fn serve_preview(session: &Session, mut params: ExecuteCommandParams) -> Result<Value> {
    let argument = params.arguments.pop().filter(|_| params.command == SERVE_PREVIEW);
    let OpenParams { text_document, permissions } = serde_json::from_value(argument.unwrap_or_default())
        .map_err(|_| Error::invalid_params(format!("the one command is `{SERVE_PREVIEW}`, with a `textDocument`")))?;
    let url = session.with_previews(|previews| previews.serve(&session.path(&text_document.uri), permissions))?;
    Ok(json!({"url": url.map_err(|cause| request_failed(format!("cannot start the preview's server: {cause}")))?}))
}

async fn relay_to_preview(server: &Server, relayed: Relayed) {
    drop(server.session().with_previews(|previews| previews.relay(relayed)));
}

async fn close_preview(server: &Server, params: CloseParams) {
    drop(server.session().with_previews(|previews| previews.close(params.id)));
}

async fn move_cursor(server: &Server, params: TextDocumentPositionParams) {
    let path = server.session().path(&params.text_document.uri);
    server.session().run(move |state| {
        if let Some(source) = state.source(&path) {
            state.previews.cursor_moved(&path, state.abilities.unit.offset(&source, params.position));
        }
    });
}

/// For tests. Once all diagnostics are up to date, it answers with how many publications there have been.
async fn settle(server: &Server) -> Result<u64> {
    let (reply, answer) = tokio::sync::oneshot::channel();
    server.session().run(|state| state.awaiting_settlement.push(reply));
    answer.await.map_err(|_| Error::internal_error())
}

async fn refuse(_: &Server, error: Error) -> Result<Value> {
    Err(error)
}
