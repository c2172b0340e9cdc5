//! What the client can do, and what the server offers.

use neutral_analysis::LANGUAGES;
use serde_json::{Value, json};
use tower_lsp_server::ls_types::{ClientCapabilities, ServerCapabilities};

use crate::features::tokens;
use crate::positions::Unit;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Abilities {
    pub(crate) unit: Unit,
    pub(crate) snippets: bool,
    pub(crate) markdown_completions: bool,
    pub(crate) markdown_hover: bool,
    pub(crate) nested_symbols: bool,
    pub(crate) label_offsets: bool,
    pub(crate) versioned_edits: bool,
    pub(crate) creates_files: bool,
    pub(crate) watches_files: bool,
    pub(crate) shows_progress: bool,
    pub(crate) shows_documents: bool,
}

impl Abilities {
    pub(crate) fn of(client: &ClientCapabilities) -> Abilities {
        let client = serde_json::to_value(client).unwrap_or_default();
        let is_on = |pointer: &str| client.pointer(pointer) == Some(&Value::Bool(true));
        let lists = |pointer: &str, item: &str| {
            client.pointer(pointer).and_then(Value::as_array).is_some_and(|items| items.contains(&item.into()))
        };
        Abilities {
            unit: if lists("/general/positionEncodings", "utf-8") { Unit::Utf8 } else { Unit::Utf16 },
            snippets: is_on("/textDocument/completion/completionItem/snippetSupport"),
            markdown_completions: lists("/textDocument/completion/completionItem/documentationFormat", "markdown"),
            markdown_hover: lists("/textDocument/hover/contentFormat", "markdown"),
            nested_symbols: is_on("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            label_offsets: is_on(
                "/textDocument/signatureHelp/signatureInformation/parameterInformation/labelOffsetSupport",
            ),
            versioned_edits: is_on("/workspace/workspaceEdit/documentChanges"),
            creates_files: lists("/workspace/workspaceEdit/resourceOperations", "create"),
            watches_files: is_on("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            shows_progress: is_on("/window/workDoneProgress"),
            shows_documents: is_on("/window/showDocument/support"),
        }
    }

    pub(crate) fn offer(self) -> serde_json::Result<ServerCapabilities> {
        let mut triggers: Vec<&str> =
            LANGUAGES.iter().flat_map(|language| language.completion_triggers).copied().collect();
        triggers.sort_unstable();
        triggers.dedup();
        let any_file = json!({"filters": [{"scheme": "file", "pattern": {"glob": "**/*"}}]});
        serde_json::from_value(json!({
            "positionEncoding": if self.unit == Unit::Utf8 { "utf-8" } else { "utf-16" },
            "textDocumentSync": {"openClose": true, "change": 2, "save": true},
            "completionProvider": {"triggerCharacters": triggers},
            "codeActionProvider": {"codeActionKinds": ["quickfix", "refactor.extract", "refactor.rewrite", "source.fixAll"]},
            "definitionProvider": true,
            "referencesProvider": true,
            "documentHighlightProvider": true,
            "renameProvider": {"prepareProvider": true},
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
            "executeCommandProvider": {"commands": [crate::extensions::SERVE_PREVIEW]},
            "workspace": {
                "workspaceFolders": {"supported": true, "changeNotifications": true},
                "fileOperations": {"willRename": any_file, "didRename": any_file, "didCreate": any_file, "didDelete": any_file},
            },
        }))
    }
}
