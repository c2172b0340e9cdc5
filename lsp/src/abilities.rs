//! What the client has announced that it can do.

use serde_json::Value;
use tower_lsp_server::ls_types::{ClientCapabilities, CompletionItemKind};

use crate::positions::Unit;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Abilities {
    pub(crate) unit: Unit,
    pub(crate) snippets: bool,
    pub(crate) markdown_completions: bool,
    pub(crate) completion_kinds: CompletionKinds,
    pub(crate) markdown_hover: bool,
    pub(crate) nested_symbols: bool,
    pub(crate) label_offsets: bool,
    pub(crate) versioned_edits: bool,
    pub(crate) annotated_edits: bool,
    pub(crate) creates_files: bool,
    pub(crate) renames_files: bool,
    pub(crate) watches_files: bool,
    pub(crate) shows_progress: bool,
    pub(crate) shows_documents: bool,
    /// Whether the client asks for diagnostics, and so is sent none unasked.
    pub(crate) pulls_diagnostics: bool,
    pub(crate) refreshes_diagnostics: bool,
    pub(crate) rule_links: bool,
    pub(crate) related_information: bool,
    pub(crate) unnecessary_tag: bool,
    pub(crate) deprecated_tag: bool,
    pub(crate) action_literals: bool,
    pub(crate) preferred_actions: bool,
    pub(crate) disabled_actions: bool,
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
        let most_folds = client.pointer("/textDocument/foldingRange/rangeLimit").and_then(Value::as_u64);
        let is_on = |pointer: &str| client.pointer(pointer) == Some(&Value::Bool(true));
        let lists = |pointer: &str, item: &str| {
            client.pointer(pointer).and_then(Value::as_array).is_some_and(|items| items.contains(&item.into()))
        };

        // No capability tells whether a client asks about closed files. Neovim 0.11 does not, and takes no request to
        // refresh either, so what an edit changes in other files would never reach it.
        let refreshes_diagnostics = is_on("/workspace/diagnostics/refreshSupport");
        let pulls_diagnostics = refreshes_diagnostics && client["textDocument"]["diagnostic"].is_object();
        // Before version 3.18, what is announced for pushed diagnostics held for pulled ones too.
        let of_diagnostics = |name: &str| {
            let pulled = &client["textDocument"]["diagnostic"][name];
            let pushed = &client["textDocument"]["publishDiagnostics"][name];
            if pulls_diagnostics && !pulled.is_null() { pulled } else { pushed }
        };
        let tags = of_diagnostics("tagSupport");
        // Before there was a list, the value was `true`.
        let has_tag =
            |tag: u8| *tags == true || tags["valueSet"].as_array().is_some_and(|all| all.contains(&tag.into()));

        Abilities {
            unit: if lists("/general/positionEncodings", "utf-8") { Unit::Utf8 } else { Unit::Utf16 },
            snippets: is_on("/textDocument/completion/completionItem/snippetSupport"),
            markdown_completions: lists("/textDocument/completion/completionItem/documentationFormat", "markdown"),
            completion_kinds: CompletionKinds::of(&client),
            markdown_hover: lists("/textDocument/hover/contentFormat", "markdown"),
            nested_symbols: is_on("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            label_offsets: is_on(
                "/textDocument/signatureHelp/signatureInformation/parameterInformation/labelOffsetSupport",
            ),
            versioned_edits: is_on("/workspace/workspaceEdit/documentChanges"),
            annotated_edits: is_on("/workspace/workspaceEdit/documentChanges")
                && client.pointer("/workspace/workspaceEdit/changeAnnotationSupport").is_some_and(Value::is_object),
            creates_files: lists("/workspace/workspaceEdit/resourceOperations", "create"),
            renames_files: lists("/workspace/workspaceEdit/resourceOperations", "rename"),
            watches_files: is_on("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            shows_progress: is_on("/window/workDoneProgress"),
            shows_documents: is_on("/window/showDocument/support"),
            pulls_diagnostics,
            refreshes_diagnostics,
            rule_links: *of_diagnostics("codeDescriptionSupport") == true,
            related_information: *of_diagnostics("relatedInformation") == true,
            unnecessary_tag: has_tag(1),
            deprecated_tag: has_tag(2),
            action_literals: client
                .pointer("/textDocument/codeAction/codeActionLiteralSupport")
                .is_some_and(Value::is_object),
            preferred_actions: is_on("/textDocument/codeAction/isPreferredSupport"),
            disabled_actions: is_on("/textDocument/codeAction/disabledSupport"),
            applies_edits: is_on("/workspace/applyEdit"),
            prepares_renames: is_on("/textDocument/rename/prepareSupport"),
            parameter_per_signature: is_on("/textDocument/signatureHelp/signatureInformation/activeParameterSupport"),
            most_folds: most_folds.and_then(|limit| limit.try_into().ok()),
            refreshes_tokens: is_on("/workspace/semanticTokens/refreshSupport"),
            refreshes_hints: is_on("/workspace/inlayHint/refreshSupport"),
        }
    }
}

/// The kinds of completion that the client knows, by their numbers in the protocol.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct CompletionKinds([bool; 32]);

impl CompletionKinds {
    /// A client that lists no kinds knows those of the protocol's first version.
    const FIRST_VERSION: std::ops::RangeInclusive<usize> = 1..=18;

    fn of(capabilities: &Value) -> CompletionKinds {
        let listed = capabilities["textDocument"]["completion"]["completionItemKind"]["valueSet"].as_array();
        CompletionKinds(std::array::from_fn(|number| match listed {
            Some(listed) => listed.contains(&number.into()),
            None => CompletionKinds::FIRST_VERSION.contains(&number),
        }))
    }

    pub(crate) fn has(self, kind: CompletionItemKind) -> bool {
        // The library shows a kind's number only in JSON.
        let number = serde_json::json!(kind).as_u64();
        number.is_some_and(|number| self.0.get(number as usize) == Some(&true))
    }
}
