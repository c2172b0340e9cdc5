//! The protocol's handlers. They run concurrently, so each hands its message to the worker before its first `await`,
//! which keeps the client's order. None awaits a request to the client: that would deadlock.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use serde_json::Value;
use tower_lsp_server::jsonrpc::Result;
use tower_lsp_server::ls_types::*;
use tower_lsp_server::{Client, LanguageServer};

use crate::abilities::Abilities;
use crate::features::{Target, actions, completion, edits, help, navigation, rename, structure, tokens};
use crate::notices::{self, Notices};
use crate::session::{Session, request_failed};
use crate::uris::{Folder, wrapping};
use crate::worker::Message;
use crate::{execution, indexing, offer, parent};

pub(crate) struct Server {
    client: Client,
    session: OnceLock<Session>,
    was_shut_down: Arc<AtomicBool>,
}

impl Server {
    pub(crate) fn new(client: Client, was_shut_down: Arc<AtomicBool>) -> Server {
        Server { client, session: OnceLock::new(), was_shut_down }
    }

    pub(crate) fn session(&self) -> &Session {
        self.session.get().expect("the service calls no other handler before `initialize` has succeeded")
    }

    async fn ask_about<T: Send + 'static>(
        &self,
        uri: &Uri,
        question: impl FnOnce(&Target) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        self.session().ask_about(uri, question).await
    }

    fn path(&self, uri: &Uri) -> PathBuf {
        self.session().path(uri)
    }

    fn changed_on_disk<'a>(&self, uris: impl Iterator<Item = &'a str>) {
        self.session().send(Message::ChangedOnDisk(uris.map(|uri| self.session().path_on_disk(uri)).collect()));
    }
}

fn on_disk(folders: Vec<WorkspaceFolder>) -> Vec<Folder> {
    let mut found = Vec::new();
    for WorkspaceFolder { uri, .. } in folders {
        match Folder::new(uri.clone()) {
            Some(folder) => found.push(folder),
            None => tracing::warn!("the folder {} is not on disk, and is left out", wrapping::unwrap(uri.as_str())),
        }
    }
    found
}

#[expect(deprecated, reason = "some clients send only the root, or an empty list beside it")]
fn first_folders(params: InitializeParams) -> Vec<Folder> {
    let folders = on_disk(params.workspace_folders.unwrap_or_default());
    if !folders.is_empty() {
        return folders;
    }
    let by_path = || Folder::at(Path::new(&params.root_path?));
    params.root_uri.and_then(Folder::new).or_else(by_path).into_iter().collect()
}

impl LanguageServer for Server {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        if let Some(process_id) = params.process_id {
            parent::exit_with(process_id);
        }
        let abilities = Abilities::of(&params.capabilities);
        let delivery = if abilities.pulls_diagnostics { "pulled" } else { "pushed" };
        tracing::info!("neutral-lsp {} starts; diagnostics are {delivery}", env!("CARGO_PKG_VERSION"));
        tracing::debug!("{abilities:?}");
        let (notices, outbox) = Notices::channel();
        let capabilities = offer::capabilities(abilities).map_err(|cause| request_failed(cause.to_string()))?;
        let session = Session::start(abilities, first_folders(params), notices)
            .map_err(|cause| request_failed(cause.to_string()))?;
        self.session.get_or_init(|| session);
        tokio::spawn(notices::deliver(outbox, self.client.clone()));
        let about = ServerInfo { name: "neutral-lsp".to_owned(), version: Some(env!("CARGO_PKG_VERSION").to_owned()) };
        Ok(InitializeResult { capabilities, server_info: Some(about), ..InitializeResult::default() })
    }

    async fn initialized(&self, _: InitializedParams) {
        indexing::start(self.session(), &self.client);
        indexing::ask_for_changes_on_disk(self.session(), &self.client);
    }

    async fn shutdown(&self) -> Result<()> {
        self.was_shut_down.store(true, Ordering::Relaxed);
        self.session().send(Message::Ending);
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.session().open(params.text_document);
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        self.session().send(Message::Edited(self.path(&params.text_document.uri), params));
    }

    async fn did_save(&self, params: DidSaveTextDocumentParams) {
        self.session().send(Message::ChangedOnDisk(vec![self.path(&params.text_document.uri)]));
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.session().close(&params.text_document.uri);
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        self.changed_on_disk(params.changes.iter().map(|change| change.uri.as_str()));
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        let added = on_disk(params.event.added);
        let removed = on_disk(params.event.removed);
        self.session().run(move |state| {
            state.folders.retain(|folder| removed.iter().all(|gone| gone.path != folder.path));
            state.folders.extend(added);
        });
        indexing::start(self.session(), &self.client);
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        execution::execute(self.session(), params)
    }

    async fn diagnostic(&self, params: DocumentDiagnosticParams) -> Result<DocumentDiagnosticReportResult> {
        let report: DocumentDiagnosticReport = match self.session().pull_document(params).await? {
            DocumentDiagnosticReportKind::Full(full_document_diagnostic_report) => {
                RelatedFullDocumentDiagnosticReport { related_documents: None, full_document_diagnostic_report }.into()
            }
            DocumentDiagnosticReportKind::Unchanged(unchanged_document_diagnostic_report) => {
                RelatedUnchangedDocumentDiagnosticReport {
                    related_documents: None,
                    unchanged_document_diagnostic_report,
                }
                .into()
            }
        };
        Ok(report.into())
    }

    async fn workspace_diagnostic(&self, params: WorkspaceDiagnosticParams) -> Result<WorkspaceDiagnosticReportResult> {
        let items = self.session().pull_workspace(params).await?;
        Ok(WorkspaceDiagnosticReport { items }.into())
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position;
        self.ask_about(&text_document.uri, move |target| completion::complete(target, position)).await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        let CodeActionParams { text_document, range, context, .. } = params;
        let path = self.path(&text_document.uri);
        self.session().run(move |state| {
            state.workspace.project_mut(&path).into_iter().for_each(|project| _ = project.refresh_file(&path, None));
        });
        self.ask_about(&text_document.uri, move |target| actions::code_actions(target, range, context)).await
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

    async fn linked_editing_range(&self, params: LinkedEditingRangeParams) -> Result<Option<LinkedEditingRanges>> {
        let TextDocumentPositionParams { text_document, position: at } = params.text_document_position_params;
        self.ask_about(&text_document.uri, move |target| navigation::linked_tags(target, at)).await
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        let TextDocumentPositionParams { text_document, position: at } = params.text_document_position_params;
        self.session().hover(&text_document.uri, at).await
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        let TextDocumentPositionParams { text_document, position: at } = params.text_document_position_params;
        self.ask_about(&text_document.uri, move |target| help::signature(target, at)).await
    }

    async fn prepare_rename(&self, params: TextDocumentPositionParams) -> Result<Option<PrepareRenameResponse>> {
        self.ask_about(&params.text_document.uri, move |target| rename::renamable(target, params.position)).await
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

    async fn on_type_formatting(&self, params: DocumentOnTypeFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position;
        self.ask_about(&text_document.uri, move |target| edits::indent(target, position, &params.ch, &params.options))
            .await
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position;
        let renamed =
            self.ask_about(&text_document.uri, move |target| rename::rename(target, position, &params.new_name));
        renamed.await?.transpose().map_err(|reason| request_failed(format!("Cannot rename: {reason}.")))
    }

    async fn symbol(&self, params: WorkspaceSymbolParams) -> Result<Option<WorkspaceSymbolResponse>> {
        self.session().ask(move |state| Some(structure::workspace_symbols(state, &params.query).into())).await
    }

    async fn will_rename_files(&self, params: RenameFilesParams) -> Result<Option<WorkspaceEdit>> {
        let path = |uri: &str| self.session().path_on_disk(uri);
        let mut moves = Vec::new();
        for file in &params.files {
            // The new name may differ from the old in case alone, so the disk must not decide how it is spelled.
            let target = path(&file.new_uri);
            let name = crate::uris::name_as_written(&file.new_uri);
            moves.push((path(&file.old_uri), name.map_or(target.clone(), |name| target.with_file_name(name))));
        }
        self.session().ask(move |state| edits::follow_moves(state, &moves)).await
    }

    async fn did_rename_files(&self, params: RenameFilesParams) {
        self.changed_on_disk(params.files.iter().flat_map(|file| [&*file.old_uri, &*file.new_uri]));
    }

    async fn did_create_files(&self, params: CreateFilesParams) {
        self.changed_on_disk(params.files.iter().map(|file| &*file.uri));
    }

    async fn did_delete_files(&self, params: DeleteFilesParams) {
        self.changed_on_disk(params.files.iter().map(|file| &*file.uri));
    }
}
