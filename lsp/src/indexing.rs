//! Starting the index of the workspace, and keeping it informed. Both ask the client, and so run as tasks.

use std::path::PathBuf;
use std::time::Instant;

use serde_json::json;
use tower_lsp_server::Client;
use tower_lsp_server::ls_types::request::RegisterCapability;
use tower_lsp_server::ls_types::{ProgressToken, Registration, RegistrationParams};

use crate::notices;
use crate::session::Session;
use crate::state::State;

pub(crate) fn start(session: &Session, client: &Client) {
    let started = Instant::now();
    session.run(index);
    let checked = session.settle();
    let shows_progress = session.abilities.shows_progress;
    let client = client.clone();
    tokio::spawn(async move {
        let mut progress = None;
        if shows_progress {
            let token = ProgressToken::String(format!("neutral/index/{}", client.next_request_id()));
            match client.create_work_done_progress(token.clone()).await {
                Ok(()) => progress = Some(client.progress(token, "Indexing templates").begin().await),
                Err(cause) => tracing::warn!("the client shows no progress: {cause}"),
            }
        }
        match checked.await {
            Ok(_) => tracing::info!("checked the workspace in {} ms", started.elapsed().as_millis()),
            Err(_) => tracing::error!("indexing the workspace failed"),
        }
        if let Some(progress) = progress {
            progress.finish().await;
        }
    });
}

/// Reads the workspace's folders, and takes the system's events for them if the client sends none. Their files are
/// checked while no message waits, so the open ones come first.
fn index(state: &mut State) {
    let folders: Vec<PathBuf> = state.folders.iter().map(|folder| folder.path.clone()).collect();
    if !state.abilities.watches_files {
        state.workspace.subscribe(folders.clone());
    }
    state.workspace.set_folders(folders);
}

pub(crate) fn ask_for_changes_on_disk(session: &Session, client: &Client) {
    if !session.abilities.watches_files {
        return;
    }
    let registration = Registration {
        id: "files".to_owned(),
        method: "workspace/didChangeWatchedFiles".to_owned(),
        // Any file can be included, and a folder that is deleted is reported under its own name.
        register_options: Some(json!({"watchers": [{"globPattern": "**/*"}]})),
    };
    notices::ask::<RegisterCapability>(client, RegistrationParams { registrations: vec![registration] });
}
