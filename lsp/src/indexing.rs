//! Starting the index of the workspace, and keeping it informed. Both ask the client, and so run as tasks.

use serde_json::json;
use tower_lsp_server::Client;
use tower_lsp_server::ls_types::{ProgressToken, Registration};

use crate::session::Session;
use crate::worker::State;

pub(crate) fn start(session: &Session, client: &Client) {
    let (indexed, client, shows_progress) =
        (session.ask(State::index), client.clone(), session.abilities.shows_progress);
    tokio::spawn(async move {
        let token = ProgressToken::String(format!("neutral/index/{}", client.next_request_id()));
        let progress = match shows_progress && client.create_work_done_progress(token.clone()).await.is_ok() {
            true => Some(client.progress(token, "Indexing templates").begin().await),
            false => None,
        };
        drop(indexed.await);
        if let Some(progress) = progress {
            progress.finish().await;
        }
    });
}

pub(crate) fn ask_for_changes_on_disk(session: &Session, client: &Client) {
    if session.abilities.watches_files {
        let registration = Registration {
            id: "files".to_owned(),
            method: "workspace/didChangeWatchedFiles".to_owned(),
            // Any file can be included, and a folder that is deleted is reported under its own name.
            register_options: Some(json!({"watchers": [{"globPattern": "**/*"}]})),
        };
        let client = client.clone();
        tokio::spawn(async move { client.register_capability(vec![registration]).await });
    }
}
