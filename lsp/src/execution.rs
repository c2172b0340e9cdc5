//! Carrying out `workspace/executeCommand`.

use serde_json::{Value, json};
use tower_lsp_server::jsonrpc::{Error, Result};
use tower_lsp_server::ls_types::ExecuteCommandParams;

use crate::commands::{APPLY_EDIT, SERVE_PREVIEW};
use crate::notices::Notice;
use crate::preview::OpenParams;
use crate::session::{Session, request_failed};

pub(crate) fn execute(session: &Session, params: ExecuteCommandParams) -> Result<Option<Value>> {
    match &*params.command {
        APPLY_EDIT => apply_edit(session, &params.arguments).map(|()| None),
        SERVE_PREVIEW => serve_preview(session, params.arguments).map(Some),
        _ => Err(wrong_usage()),
    }
}

fn wrong_usage() -> Error {
    Error::invalid_params(format!("the one command is `{SERVE_PREVIEW}`, with a `textDocument`"))
}

fn apply_edit(session: &Session, arguments: &[Value]) -> Result<()> {
    let text = arguments.first().and_then(Value::as_str).unwrap_or_default();
    let edit = serde_json::from_str(text).map_err(|cause| Error::invalid_params(cause.to_string()))?;
    session.run(|state| state.notices.send(Notice::Edit(edit)));
    Ok(())
}

fn serve_preview(session: &Session, mut arguments: Vec<Value>) -> Result<Value> {
    let params: OpenParams = serde_json::from_value(arguments.pop().unwrap_or_default()).map_err(|_| wrong_usage())?;
    let file = session.path(&params.text_document.uri);
    let served = session.with_previews(|previews| previews.serve(&file, params.permissions))?;
    let url = served.map_err(|cause| request_failed(format!("cannot start the preview's server: {cause}")))?;
    Ok(json!({"url": url}))
}
