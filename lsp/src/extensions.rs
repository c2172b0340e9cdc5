//! The handlers of our own messages. `docs/editors.md` and `docs/preview.md` describe them.

use neutral_analysis::JsonKind;
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp_server::LspServiceBuilder;
use tower_lsp_server::jsonrpc::{Error, Result};
use tower_lsp_server::ls_types::notification::Notification;
use tower_lsp_server::ls_types::{TextDocumentIdentifier, TextDocumentPositionParams};

use crate::notices::Relayed;
use crate::preview::OpenParams;
use crate::server::Server;
use crate::session::request_failed;
use crate::worker::Message;
use crate::{typing, wire};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct RenderParams {
    text_document: TextDocumentIdentifier,
    /// The name of a preview in `neutral.toml`, or of a recorded page.
    preview: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct JsonKindParams {
    text_document: TextDocumentIdentifier,
}

#[derive(Deserialize)]
struct CloseParams {
    id: u64,
}

pub(crate) fn add_to(service: LspServiceBuilder<Server>) -> LspServiceBuilder<Server> {
    service
        .custom_method("neutral/render", render)
        .custom_method("neutral/typing", help_typing)
        .custom_method("neutral/jsonKind", json_kind)
        .custom_method("neutral/preview/open", open_preview)
        .custom_method(Relayed::METHOD, relay_to_preview)
        .custom_method("neutral/preview/cursor", move_cursor)
        .custom_method("neutral/preview/close", close_preview)
        .custom_method("neutral/internal/settle", settle)
        .custom_method(wire::REFUSAL, refuse)
        .custom_method(wire::END_OF_INPUT, note_end_of_input)
}

async fn render(server: &Server, params: RenderParams) -> Result<Value> {
    server.session().render(&params.text_document.uri, params.preview).await
}

async fn help_typing(server: &Server, question: typing::Question) -> Result<typing::Answer> {
    let unit = server.session().abilities.unit;
    let answer = tokio::task::spawn_blocking(move || typing::answer(question, unit)).await;
    answer.map_err(|_| Error::internal_error())?.map_err(request_failed)
}

/// An editor asks this of any JSON file, so it loads no project outside the workspace.
async fn json_kind(server: &Server, params: JsonKindParams) -> Result<Option<Value>> {
    let path = server.session().path(&params.text_document.uri);
    let answer = server.session().ask(move |state| {
        if state.folders.iter().any(|folder| path.starts_with(&folder.path)) {
            state.workspace.load(&path);
        }
        let kind = state.workspace.project(&path)?.json_kind(&path);
        Some(json!({"kind": kind.map(JsonKind::name)}))
    });
    answer.await
}

async fn open_preview(server: &Server, params: OpenParams) -> Result<Value> {
    let file = server.session().path(&params.text_document.uri);
    let opened = server.session().with_previews(|previews| previews.open(file, params.permissions))?;
    let id = opened.map_err(|cause| request_failed(format!("cannot start the preview: {cause}")))?;
    Ok(json!({"id": id, "html": neutral_preview::shell_page()}))
}

async fn relay_to_preview(server: &Server, relayed: Relayed) {
    drop(server.session().with_previews(|previews| previews.relay(relayed)));
}

async fn close_preview(server: &Server, params: CloseParams) {
    drop(server.session().with_previews(|previews| previews.close(params.id)));
}

async fn move_cursor(server: &Server, params: TextDocumentPositionParams) {
    let path = server.session().path(&params.text_document.uri);
    server.session().send(Message::Cursor(path, params.position));
}

/// For tests. Once all diagnostics are up to date, it answers with how many messages about them were sent unasked:
/// publications, partial results and requests to refresh.
async fn settle(server: &Server) -> Result<u64> {
    server.session().settle().await
}

async fn refuse(_: &Server, error: Error) -> Result<Value> {
    Err(error)
}

async fn note_end_of_input(server: &Server) {
    server.session().send(Message::Ending);
}
