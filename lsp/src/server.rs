//! The protocol's handlers. They run concurrently, so each hands its message to the worker before its first `await`,
//! which keeps the client's order. None awaits a request to the client: that would deadlock.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use dashmap::DashMap;
use neutral_analysis::LanguageInfo;
use ropey::Rope;
use serde_json::{Value, json};
use tokio::sync::oneshot;
use tower_lsp_server::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp_server::ls_types::*;
use tower_lsp_server::{Client, LanguageServer};

use crate::capabilities::Abilities;
use crate::features::{Target, actions, completion, edits, help, navigation, structure, tokens};
use crate::preview::{self, CloseParams, OpenParams, Registry, Relayed};
use crate::uris;
use crate::worker::{self, Document, Message, Notice, Queue, State};

pub(crate) struct Server {
    client: Client,
    session: OnceLock<Session>,
    documents: DashMap<PathBuf, Document>,
    folders: Mutex<Vec<PathBuf>>,
    was_shut_down: Arc<AtomicBool>,
}

struct Session {
    abilities: Abilities,
    worker: Queue,
    previews: Registry,
    /// Where documents that are no files are taken to lie.
    home: PathBuf,
}

#[derive(serde::Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct RenderParams {
    text_document: TextDocumentIdentifier,
    /// The name of a preview in `neutral.toml`.
    preview: Option<String>,
}

fn request_failed(message: impl Into<String>) -> Error {
    Error { code: ErrorCode::ServerError(-32803), message: message.into().into(), data: None }
}

impl Server {
    pub(crate) fn new(client: Client, was_shut_down: Arc<AtomicBool>) -> Server {
        Server { client, session: OnceLock::new(), documents: DashMap::new(), folders: Mutex::default(), was_shut_down }
    }

    fn path(&self, uri: &Uri) -> PathBuf {
        uris::to_path(uri, self.session.get().map_or("".as_ref(), |session| &session.home))
    }

    fn path_of(&self, uri: &str) -> Option<PathBuf> {
        Some(self.path(&uri.parse().ok()?))
    }

    fn changed_on_disk<'a>(&self, uris: impl Iterator<Item = &'a String>) {
        self.send(Message::ChangedOnDisk(uris.filter_map(|uri| self.path_of(uri)).collect()));
    }

    fn send(&self, message: Message) {
        if let Some(session) = self.session.get() {
            session.worker.send(message);
        }
    }

    /// Queues a question for the worker at once. It is skipped if the request is cancelled before its turn.
    fn ask<T, F>(&self, question: F) -> impl Future<Output = Result<T>> + use<T, F>
    where
        T: Send + 'static,
        F: FnOnce(&mut State) -> T + Send + 'static,
    {
        let (reply, answer) = oneshot::channel();
        self.send(Message::Task(Box::new(move |state| {
            if !reply.is_closed() {
                drop(reply.send(question(state)));
            }
        })));
        async { answer.await.map_err(|_| Error::internal_error()) }
    }

    /// Asks about one document, open or not. One that cannot be read has no answer.
    async fn ask_about<T: Send + 'static>(
        &self,
        uri: &Uri,
        question: impl FnOnce(&Target) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let path = self.path(uri);
        let answer = self.ask(move |state| {
            if state.workspace.project(&path).is_none() && path.is_file() {
                state.workspace.load(&path);
            }
            let project = state.workspace.project(&path)?;
            question(&Target { state, project, source: project.source(&path)? })
        });
        answer.await
    }

    fn index(&self) {
        let Some(session) = self.session.get() else { return };
        let (folders, own_queue) =
            (self.folders.lock().unwrap_or_else(PoisonError::into_inner).clone(), session.worker.clone());
        let indexed = self.ask(move |state| state.index(folders, own_queue));
        let (client, shows_progress) = (self.client.clone(), session.abilities.shows_progress);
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

    pub(crate) async fn render(&self, params: RenderParams) -> Result<Value> {
        let uri = params.text_document.uri;
        let job = self.ask_about(&uri, move |target| {
            Some(target.project.render_job(&target.source.path, params.preview.as_deref()))
        });
        let job = job
            .await?
            .ok_or_else(|| request_failed(format!("{} is not open and cannot be read", uri.as_str())))?
            .map_err(request_failed)?;
        // On a thread of its own, so that a slow page holds up neither edits nor other requests.
        let rendered = tokio::task::spawn_blocking(move || job.run_in_editor()).await;
        rendered.map_err(|_| Error::internal_error())?.map_err(request_failed)
    }

    fn previews(&self) -> Result<&Registry> {
        self.session.get().map(|session| &session.previews).ok_or_else(Error::invalid_request)
    }

    pub(crate) async fn open_preview(&self, params: OpenParams) -> Result<Value> {
        let opened = self.previews()?.open(self.path(&params.text_document.uri), params.permissions);
        opened.map_err(|cause| request_failed(format!("cannot start the preview: {cause}")))
    }

    pub(crate) async fn relay_to_preview(&self, relayed: Relayed) {
        if let Ok(previews) = self.previews() {
            previews.relay(relayed);
        }
    }

    pub(crate) async fn close_preview(&self, params: CloseParams) {
        self.previews().into_iter().for_each(|previews| previews.close(params.id));
    }

    pub(crate) async fn move_cursor(&self, params: TextDocumentPositionParams) {
        let path = self.path(&params.text_document.uri);
        self.send(Message::Task(Box::new(move |state| {
            if let Some(source) = state.source(&path) {
                state.previews.cursor_moved(&path, state.abilities.unit.offset(&source, params.position));
            }
        })));
    }
}

impl LanguageServer for Server {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        #[expect(deprecated, reason = "older clients send only the root")]
        let roots = params
            .workspace_folders
            .map(|folders| folders.into_iter().map(|folder| folder.uri).collect())
            .unwrap_or(Vec::from_iter(params.root_uri));
        let nowhere = std::env::temp_dir().join("neutral-untitled");
        let folders: Vec<PathBuf> = roots.iter().map(|uri| uris::to_path(uri, &nowhere)).collect();
        let abilities = Abilities::of(&params.capabilities);
        let (notices, mut outbox) = tokio::sync::mpsc::unbounded_channel();
        let (worker, previews) =
            worker::spawn(abilities, notices.clone()).map_err(|cause| request_failed(cause.to_string()))?;
        let previews = Registry::new(previews, notices);
        self.session.get_or_init(|| Session {
            abilities,
            worker,
            previews,
            home: folders.first().cloned().unwrap_or(nowhere),
        });
        *self.folders.lock().unwrap_or_else(PoisonError::into_inner) = folders;
        let client = self.client.clone();
        tokio::spawn(async move {
            while let Some(notice) = outbox.recv().await {
                match notice {
                    Notice::Diagnostics(params) => {
                        client.send_notification::<notification::PublishDiagnostics>(params).await
                    }
                    Notice::Warning(message) => client.show_message(MessageType::WARNING, message).await,
                    Notice::Preview(relayed) => client.send_notification::<Relayed>(relayed).await,
                    Notice::Show(params) => {
                        let client = client.clone();
                        tokio::spawn(async move { client.show_document(params).await });
                    }
                }
            }
        });
        Ok(InitializeResult {
            capabilities: abilities.offer().map_err(|cause| request_failed(cause.to_string()))?,
            server_info: Some(ServerInfo {
                name: "neutral-lsp".to_owned(),
                version: Some(env!("CARGO_PKG_VERSION").to_owned()),
            }),
            ..InitializeResult::default()
        })
    }

    async fn initialized(&self, _: InitializedParams) {
        self.index();
        if self.session.get().is_some_and(|session| session.abilities.watches_files) {
            // Any file can be included, and a folder that is deleted is reported under its own name.
            let register_options = Some(json!({"watchers": [{"globPattern": "**/*"}]}));
            let method = "workspace/didChangeWatchedFiles".to_owned();
            let (client, registration) =
                (self.client.clone(), Registration { id: "files".to_owned(), method, register_options });
            tokio::spawn(async move { client.register_capability(vec![registration]).await });
        }
    }

    async fn shutdown(&self) -> Result<()> {
        self.was_shut_down.store(true, Ordering::Relaxed);
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        let TextDocumentItem { uri, language_id, version, text } = params.text_document;
        let path = self.path(&uri);
        let document =
            Document { uri, version, text: Rope::from_str(&text), language: LanguageInfo::named(&language_id).ok() };
        self.documents.insert(path.clone(), document.clone());
        self.send(Message::Edited(path, document));
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        let path = self.path(&params.text_document.uri);
        let (Some(session), Some(mut document)) = (self.session.get(), self.documents.get_mut(&path)) else { return };
        params.content_changes.iter().for_each(|change| session.abilities.unit.apply(&mut document.text, change));
        document.version = params.text_document.version;
        self.send(Message::Edited(path, document.clone()));
    }

    async fn did_save(&self, params: DidSaveTextDocumentParams) {
        self.send(Message::ChangedOnDisk(vec![self.path(&params.text_document.uri)]));
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        let path = self.path(&params.text_document.uri);
        self.documents.remove(&path);
        self.send(Message::Closed(path));
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        self.send(Message::ChangedOnDisk(params.changes.iter().map(|change| self.path(&change.uri)).collect()));
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        let mut folders = self.folders.lock().unwrap_or_else(PoisonError::into_inner);
        folders.retain(|folder| params.event.removed.iter().all(|removed| self.path(&removed.uri) != *folder));
        folders.extend(params.event.added.iter().map(|added| self.path(&added.uri)));
        drop(folders);
        self.index();
    }

    async fn execute_command(&self, mut params: ExecuteCommandParams) -> Result<Option<Value>> {
        let argument = params.arguments.pop().filter(|_| params.command == preview::COMMAND);
        let OpenParams { text_document, permissions } =
            serde_json::from_value(argument.unwrap_or_default()).map_err(|_| {
                Error::invalid_params(format!("the one command is `{}`, with a `textDocument`", preview::COMMAND))
            })?;
        let url = self.previews()?.serve(self.path(&text_document.uri), permissions);
        Ok(Some(
            json!({"url": url.map_err(|cause| request_failed(format!("cannot start the preview's server: {cause}")))?}),
        ))
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position;
        self.ask_about(&text_document.uri, move |target| completion::complete(target, position)).await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        let path = self.path(&params.text_document.uri);
        self.send(Message::Task(Box::new(move |state| {
            state.workspace.project_mut(&path).into_iter().for_each(|project| _ = project.refresh_file(&path, None));
        })));
        self.ask_about(&params.text_document.uri, move |target| {
            actions::code_actions(target, params.range, params.context.only)
        })
        .await
    }

    async fn goto_definition(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        let TextDocumentPositionParams { text_document, position: at } = params.text_document_position_params;
        self.ask_about(&text_document.uri, move |target| navigation::definition(target, at)).await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        let TextDocumentPositionParams { text_document, position: at } = params.text_document_position;
        self.ask_about(&text_document.uri, move |target| {
            navigation::references(target, at, params.context.include_declaration)
        })
        .await
    }

    async fn document_highlight(&self, params: DocumentHighlightParams) -> Result<Option<Vec<DocumentHighlight>>> {
        let TextDocumentPositionParams { text_document, position: at } = params.text_document_position_params;
        self.ask_about(&text_document.uri, move |target| navigation::highlights(target, at)).await
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        let TextDocumentPositionParams { text_document, position: at } = params.text_document_position_params;
        self.ask_about(&text_document.uri, move |target| help::hover(target, at)).await
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        let TextDocumentPositionParams { text_document, position: at } = params.text_document_position_params;
        self.ask_about(&text_document.uri, move |target| help::signature(target, at)).await
    }

    async fn prepare_rename(&self, params: TextDocumentPositionParams) -> Result<Option<PrepareRenameResponse>> {
        self.ask_about(&params.text_document.uri, move |target| edits::renamable(target, params.position)).await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        self.ask_about(&params.text_document.uri, move |target| help::inlay_hints(target, params.range)).await
    }

    async fn semantic_tokens_full(&self, params: SemanticTokensParams) -> Result<Option<SemanticTokensResult>> {
        self.ask_about(&params.text_document.uri, move |target| Some(tokens::tokens(target, None).into())).await
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        self.ask_about(&params.text_document.uri, move |target| Some(tokens::tokens(target, Some(params.range)).into()))
            .await
    }

    async fn document_symbol(&self, params: DocumentSymbolParams) -> Result<Option<DocumentSymbolResponse>> {
        self.ask_about(&params.text_document.uri, structure::symbols).await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.ask_about(&params.text_document.uri, structure::folds).await
    }

    async fn selection_range(&self, params: SelectionRangeParams) -> Result<Option<Vec<SelectionRange>>> {
        self.ask_about(&params.text_document.uri, move |target| structure::selections(target, &params.positions)).await
    }

    async fn document_link(&self, params: DocumentLinkParams) -> Result<Option<Vec<DocumentLink>>> {
        self.ask_about(&params.text_document.uri, structure::links).await
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.ask_about(&params.text_document.uri, move |target| edits::format(target, None)).await
    }

    async fn range_formatting(&self, params: DocumentRangeFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.ask_about(&params.text_document.uri, move |target| edits::format(target, Some(params.range))).await
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position;
        let renamed =
            self.ask_about(&text_document.uri, move |target| edits::rename(target, position, &params.new_name));
        renamed.await?.transpose().map_err(|reason| request_failed(format!("Cannot rename: {reason}.")))
    }

    async fn symbol(&self, params: WorkspaceSymbolParams) -> Result<Option<WorkspaceSymbolResponse>> {
        self.ask(move |state| Some(structure::workspace_symbols(state, &params.query).into())).await
    }

    async fn will_rename_files(&self, params: RenameFilesParams) -> Result<Option<WorkspaceEdit>> {
        let moves =
            params.files.iter().filter_map(|file| Some((self.path_of(&file.old_uri)?, self.path_of(&file.new_uri)?)));
        let moves: Vec<_> = moves.collect();
        self.ask(move |state| edits::follow_moves(state, &moves)).await
    }

    async fn did_rename_files(&self, params: RenameFilesParams) {
        self.changed_on_disk(params.files.iter().flat_map(|file| [&file.old_uri, &file.new_uri]));
    }

    async fn did_create_files(&self, params: CreateFilesParams) {
        self.changed_on_disk(params.files.iter().map(|file| &file.uri));
    }

    async fn did_delete_files(&self, params: DeleteFilesParams) {
        self.changed_on_disk(params.files.iter().map(|file| &file.uri));
    }
}
