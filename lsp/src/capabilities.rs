//! What the client can do, and what the server offers.

use neutral_analysis::REGISTRY;
use serde_json::{Value, json};
use tower_lsp_server::ls_types::{ClientCapabilities, ServerCapabilities};

use crate::extensions::{APPLY_EDIT, SERVE_PREVIEW};
use crate::features::{completion, tokens};
use crate::positions::Unit;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Abilities {
    pub(crate) unit: Unit,
    pub(crate) snippets: bool,
    pub(crate) markdown_completions: bool,
    pub(crate) completion_kinds: completion::Kinds,
    pub(crate) markdown_hover: bool,
    pub(crate) nested_symbols: bool,
    pub(crate) label_offsets: bool,
    pub(crate) versioned_edits: bool,
    pub(crate) creates_files: bool,
    pub(crate) renames_files: bool,
    pub(crate) watches_files: bool,
    pub(crate) shows_progress: bool,
    pub(crate) shows_documents: bool,
    pub(crate) related_information: bool,
    pub(crate) unnecessary_tag: bool,
    pub(crate) deprecated_tag: bool,
    pub(crate) action_literals: bool,
    pub(crate) preferred_actions: bool,
    pub(crate) applies_edits: bool,
    pub(crate) prepares_renames: bool,
    pub(crate) parameter_per_signature: bool,
    pub(crate) most_folds: Option<usize>,
    pub(crate) refreshes_tokens: bool,
    pub(crate) refreshes_hints: bool,
}

impl Abilities {
    /// The capabilities arrive as plain JSON, which `wire` has put under `experimental`.
    pub(crate) fn of(client: &ClientCapabilities) -> Abilities {
        let client = client.experimental.clone().unwrap_or_default();
        let tags = client.pointer("/textDocument/publishDiagnostics/tagSupport").cloned().unwrap_or_default();
        // Before there was a list, the value was `true`.
        let has_tag =
            |tag: u8| tags == true || tags["valueSet"].as_array().is_some_and(|all| all.contains(&tag.into()));
        let most_folds = client.pointer("/textDocument/foldingRange/rangeLimit").and_then(Value::as_u64);
        let is_on = |pointer: &str| client.pointer(pointer) == Some(&Value::Bool(true));
        let lists = |pointer: &str, item: &str| {
            client.pointer(pointer).and_then(Value::as_array).is_some_and(|items| items.contains(&item.into()))
        };
        Abilities {
            unit: if lists("/general/positionEncodings", "utf-8") { Unit::Utf8 } else { Unit::Utf16 },
            snippets: is_on("/textDocument/completion/completionItem/snippetSupport"),
            markdown_completions: lists("/textDocument/completion/completionItem/documentationFormat", "markdown"),
            completion_kinds: completion::Kinds::of(&client),
            markdown_hover: lists("/textDocument/hover/contentFormat", "markdown"),
            nested_symbols: is_on("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            label_offsets: is_on(
                "/textDocument/signatureHelp/signatureInformation/parameterInformation/labelOffsetSupport",
            ),
            versioned_edits: is_on("/workspace/workspaceEdit/documentChanges"),
            creates_files: lists("/workspace/workspaceEdit/resourceOperations", "create"),
            renames_files: lists("/workspace/workspaceEdit/resourceOperations", "rename"),
            watches_files: is_on("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            shows_progress: is_on("/window/workDoneProgress"),
            shows_documents: is_on("/window/showDocument/support"),
            related_information: is_on("/textDocument/publishDiagnostics/relatedInformation"),
            unnecessary_tag: has_tag(1),
            deprecated_tag: has_tag(2),
            action_literals: client
                .pointer("/textDocument/codeAction/codeActionLiteralSupport")
                .is_some_and(Value::is_object),
            preferred_actions: is_on("/textDocument/codeAction/isPreferredSupport"),
            applies_edits: is_on("/workspace/applyEdit"),
            prepares_renames: is_on("/textDocument/rename/prepareSupport"),
            parameter_per_signature: is_on("/textDocument/signatureHelp/signatureInformation/activeParameterSupport"),
            most_folds: most_folds.and_then(|limit| limit.try_into().ok()),
            refreshes_tokens: is_on("/workspace/semanticTokens/refreshSupport"),
            refreshes_hints: is_on("/workspace/inlayHint/refreshSupport"),
        }
    }

    pub(crate) fn offer(self) -> serde_json::Result<ServerCapabilities> {
        let mut triggers: Vec<&str> =
            REGISTRY.languages.iter().flat_map(|language| language.completion_triggers).copied().collect();
        triggers.sort_unstable();
        triggers.dedup();
        let any_file = json!({"filters": [{"scheme": "file", "pattern": {"glob": "**/*"}}]});
        let action_kinds =
            json!({"codeActionKinds": ["quickfix", "refactor.extract", "refactor.rewrite", "source.fixAll"]});
        let mut commands = vec![SERVE_PREVIEW];
        if !self.action_literals && self.applies_edits {
            commands.push(APPLY_EDIT);
        }
        serde_json::from_value(json!({
            "positionEncoding": if self.unit == Unit::Utf8 { "utf-8" } else { "utf-16" },
            "textDocumentSync": {"openClose": true, "change": 2, "save": true},
            "completionProvider": {"triggerCharacters": triggers},
            "codeActionProvider": if self.action_literals { action_kinds } else { json!(self.applies_edits) },
            "definitionProvider": true,
            "referencesProvider": true,
            "documentHighlightProvider": true,
            "renameProvider": if self.prepares_renames { json!({"prepareProvider": true}) } else { json!(true) },
            "hoverProvider": true,
            "signatureHelpProvider": {"triggerCharacters": ["/", "|", "~", "#"]},
            "inlayHintProvider": true,
            "semanticTokensProvider": {
                "legend": {"tokenTypes": tokens::TYPES, "tokenModifiers": tokens::MODIFIERS},
                "full": true,
                "range": true,
            },
            "documentSymbolProvider": true,
            "workspaceSymbolProvider": true,
            "foldingRangeProvider": true,
            "selectionRangeProvider": true,
            "documentLinkProvider": {"resolveProvider": false},
            "documentFormattingProvider": true,
            "documentRangeFormattingProvider": true,
            "executeCommandProvider": {"commands": commands},
            "workspace": {
                "workspaceFolders": {"supported": true, "changeNotifications": true},
                "fileOperations": {"willRename": any_file, "didRename": any_file, "didCreate": any_file, "didDelete": any_file},
            },
        }))
    }
}
