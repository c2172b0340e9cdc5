//! What the server offers to a client.

use neutral_analysis::REGISTRY;
use serde_json::json;
use tower_lsp_server::ls_types::ServerCapabilities;

use crate::abilities::Abilities;
use crate::commands::{APPLY_EDIT, SERVE_PREVIEW};
use crate::features::tokens;
use crate::positions::Unit;

pub(crate) fn capabilities(abilities: Abilities) -> serde_json::Result<ServerCapabilities> {
    let mut triggers: Vec<&str> =
        REGISTRY.languages.iter().flat_map(|language| language.completion_triggers).copied().collect();
    triggers.sort_unstable();
    triggers.dedup();
    let any_file = json!({"filters": [{"scheme": "file", "pattern": {"glob": "**/*"}}]});
    let action_kinds = json!({"codeActionKinds": ["quickfix", "refactor.extract", "refactor.inline", "refactor.move", "refactor.rewrite", "source.fixAll"]});
    let mut commands = vec![SERVE_PREVIEW];
    if !abilities.action_literals && abilities.applies_edits {
        commands.push(APPLY_EDIT);
    }
    let mut offer = json!({
        "positionEncoding": if abilities.unit == Unit::Utf8 { "utf-8" } else { "utf-16" },
        "textDocumentSync": {"openClose": true, "change": 2, "save": true},
        "completionProvider": {"triggerCharacters": triggers},
        "codeActionProvider": if abilities.action_literals { action_kinds } else { json!(abilities.applies_edits) },
        "definitionProvider": true,
        "referencesProvider": true,
        "documentHighlightProvider": true,
        "linkedEditingRangeProvider": true,
        "renameProvider": if abilities.prepares_renames { json!({"prepareProvider": true}) } else { json!(true) },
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
        "documentOnTypeFormattingProvider": {"firstTriggerCharacter": "\n", "moreTriggerCharacter": ["}", ">"]},
        "executeCommandProvider": {"commands": commands},
        "workspace": {
            "workspaceFolders": {"supported": true, "changeNotifications": true},
            "fileOperations": {"willRename": any_file, "didRename": any_file, "didCreate": any_file, "didDelete": any_file},
        },
    });
    if abilities.pulls_diagnostics {
        offer["diagnosticProvider"] =
            json!({"identifier": "neutral", "interFileDependencies": true, "workspaceDiagnostics": true});
    }
    serde_json::from_value(offer)
}
