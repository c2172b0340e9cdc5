"""Drives the server with pytest-lsp, an independent client that checks replies against the specification.

It poses as several real editors and asks for every feature all over the example projects.
"""

import asyncio
import os
from pathlib import Path

import pytest
import pytest_lsp
from lsprotocol import types
from pytest_lsp import ClientServerConfig, LanguageClient, client_capabilities

REPOSITORY = Path(__file__).resolve().parents[2]
SERVER = os.environ.get("NEUTRAL_LSP", str(REPOSITORY / "target/debug/neutral-lsp"))
PROJECT = Path(os.environ.get("NEUTRAL_PROJECT", REPOSITORY / "examples"))
HALF_TYPED = "\n😀{:fillled; a >> x :}{:same; /a/\n{:code;{:;:}:}\n{:ea"

pytestmark = [pytest.mark.asyncio, pytest.mark.filterwarnings("error::pytest_lsp.LspSpecificationWarning")]


@pytest_lsp.fixture(params=["visual-studio-code", "neovim", "emacs"], config=ClientServerConfig([SERVER, "--stdio"]))
async def client(request, lsp_client: LanguageClient):
    folder = types.WorkspaceFolder(uri=PROJECT.as_uri(), name="project")
    capabilities = client_capabilities(request.param)

    @lsp_client.feature(types.CLIENT_REGISTER_CAPABILITY)
    def accept_registration(_):
        assert capabilities.workspace.did_change_watched_files.dynamic_registration

    # These come if a document is open by the time that the settings are first read.
    @lsp_client.feature(types.WORKSPACE_SEMANTIC_TOKENS_REFRESH)
    def accept_refresh_of_tokens(_):
        assert capabilities.workspace.semantic_tokens.refresh_support

    @lsp_client.feature(types.WORKSPACE_INLAY_HINT_REFRESH)
    def accept_refresh_of_hints(_):
        assert capabilities.workspace.inlay_hint.refresh_support

    params = types.InitializeParams(capabilities=capabilities, workspace_folders=[folder])
    lsp_client.offer = (await lsp_client.initialize_session(params)).capabilities
    yield
    await lsp_client.shutdown_session()


def whole_file_requests(document, everything):
    options = types.FormattingOptions(tab_size=2, insert_spaces=True)
    return {
        "document_symbol": types.DocumentSymbolParams(document),
        "folding_range": types.FoldingRangeParams(document),
        "document_link": types.DocumentLinkParams(document),
        "semantic_tokens_full": types.SemanticTokensParams(document),
        "semantic_tokens_range": types.SemanticTokensRangeParams(document, everything),
        "inlay_hint": types.InlayHintParams(document, everything),
        "formatting": types.DocumentFormattingParams(document, options),
        "range_formatting": types.DocumentRangeFormattingParams(document, everything, options),
    }


def position_requests(document, position):
    at = {"text_document": document, "position": position}
    return {
        "completion": types.CompletionParams(**at),
        "hover": types.HoverParams(**at),
        "definition": types.DefinitionParams(**at),
        "references": types.ReferenceParams(**at, context=types.ReferenceContext(include_declaration=True)),
        "document_highlight": types.DocumentHighlightParams(**at),
        "prepare_rename": types.PrepareRenameParams(**at),
        "signature_help": types.SignatureHelpParams(**at),
        "selection_range": types.SelectionRangeParams(document, [position]),
        "code_action": types.CodeActionParams(document, types.Range(position, position), types.CodeActionContext([])),
    }


async def test_every_feature_answers_within_the_specification(client):
    asked, answered = set(), set()
    for number, path in enumerate(sorted(PROJECT.rglob("*.ntpl"))):
        text = path.read_text() + [HALF_TYPED, "{:code;x:}"][number % 2]
        lines, document = text.split("\n"), types.TextDocumentIdentifier(path.as_uri())
        item = types.TextDocumentItem(document.uri, "neutral", 1, text)
        client.text_document_did_open(types.DidOpenTextDocumentParams(item))
        batches = [whole_file_requests(document, types.Range(types.Position(0, 0), types.Position(len(lines), 0)))]
        for line, content in enumerate(lines):
            columns = range(line % 5 + 2, len(content), 11) if "{:" in content else []
            batches += [position_requests(document, types.Position(line, column)) for column in columns]
        for batch in batches:
            requests = [getattr(client, f"text_document_{name}_async")(params) for name, params in batch.items()]
            replies = await asyncio.wait_for(asyncio.gather(*requests), 60)
            asked |= set(batch)
            answered |= {name for name, reply in zip(batch, replies, strict=True) if reply}
    assert answered == asked
    assert await client.workspace_symbol_async(types.WorkspaceSymbolParams(""))
    if client.offer.diagnostic_provider:
        assert (await client.text_document_diagnostic_async(types.DocumentDiagnosticParams(document))).result_id
        workspace = await client.workspace_diagnostic_async(types.WorkspaceDiagnosticParams([]))
        assert any(report.items for report in workspace.items)
        assert not client.diagnostics
    else:
        assert any(client.diagnostics.values())
    assert client.error is None


async def test_rename_and_move_give_edits(client):
    document = types.TextDocumentIdentifier((PROJECT / "new-snippets.ntpl").as_uri())
    text = "{:declare; unheard-of >> a :}{:include; #/elsewhere/a.ntpl :}"
    client.text_document_did_open(
        types.DidOpenTextDocumentParams(types.TextDocumentItem(document.uri, "neutral", 1, text))
    )
    renamed = await client.text_document_rename_async(types.RenameParams(document, types.Position(0, 12), "other"))
    move = types.FileRename((PROJECT / "elsewhere").as_uri(), (PROJECT / "here").as_uri())
    moved = await client.workspace_will_rename_files_async(types.RenameFilesParams([move]))
    assert "'other'" in repr(renamed) and "'#/here/a.ntpl'" in repr(moved)
