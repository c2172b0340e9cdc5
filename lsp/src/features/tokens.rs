//! Semantic tokens.

use neutral_analysis::editor::TokenKind;
use neutral_syntax::Span;
use tower_lsp_server::ls_types::{Range, SemanticToken, SemanticTokens};

use super::Target;

pub(crate) const TYPES: [&str; 11] = [
    "keyword",
    "operator",
    "modifier",
    "comment",
    "enumMember",
    "variable",
    "parameter",
    "function",
    "enum",
    "regexp",
    "string",
];
/// `request` marks data that the visitor chooses.
pub(crate) const MODIFIERS: [&str; 3] = ["declaration", "deprecated", "request"];

fn type_index(kind: TokenKind) -> u32 {
    match kind {
        TokenKind::Builtin => 0,
        TokenKind::Punctuation => 1,
        TokenKind::Modifier => 2,
        TokenKind::Comment => 3,
        TokenKind::Flag => 4,
        TokenKind::Variable => 5,
        TokenKind::Param => 6,
        TokenKind::Snippet => 7,
        TokenKind::List => 8,
        TokenKind::Pattern => 9,
        TokenKind::Text => 10,
    }
}

pub(crate) fn tokens(target: &Target, range: Option<Range>) -> SemanticTokens {
    let source = &*target.source;
    let unit = target.state.abilities.unit;
    let within = range.map_or(Span::new(0, source.text.len()), |range| target.span(range));
    let is_wanted = |span: Span| span.start() < within.end() && within.start() < span.end();
    let (mut data, mut previous_line, mut previous_start) = (Vec::new(), 0, 0);
    for token in target.project.tokens_within(target.path(), within) {
        // Few clients take tokens that span lines.
        let pieces = source.text[token.span].split(['\r', '\n']).map(|piece| Span::of(piece, &source.text));
        for piece in pieces.filter(|&piece| !piece.is_empty() && is_wanted(piece)) {
            let line = source.lines().line_of(piece.start());
            let from = if line == previous_line { previous_start } else { source.line_at(piece.start()).start() };
            data.push(SemanticToken {
                delta_line: (line - previous_line) as u32,
                delta_start: unit.len(&source.text[from..piece.start()]),
                length: unit.len(&source.text[piece]),
                token_type: type_index(token.kind),
                token_modifiers_bitset: u32::from(token.is_definition)
                    | u32::from(token.is_deprecated) << 1
                    | u32::from(token.is_request) << 2,
            });
            (previous_line, previous_start) = (line, piece.start());
        }
    }
    SemanticTokens { result_id: None, data }
}
