//! The first pass: text, comments, variables and tags, in a flat list. None but text can span lines.

use super::unfinished;
use crate::parts::{Parts, ProblemKind};
use crate::{Span, find_pair};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum PieceKind {
    Text,
    Print,
    Tag,
    Comment,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Piece {
    pub(super) kind: PieceKind,
    pub(super) span: Span,
    /// Between the delimiters, trimmed.
    pub(super) content: Span,
}

const DELIMITERS: [(u8, &str, PieceKind); 3] =
    [(b'{', "}}", PieceKind::Print), (b'%', "%}", PieceKind::Tag), (b'#', "#}", PieceKind::Comment)];

pub(super) fn scan(text: &str, parts: &mut Parts) -> Vec<Piece> {
    let (bytes, mut pieces, mut taken) = (text.as_bytes(), Vec::new(), 0);
    let plain = |span| Piece { kind: PieceKind::Text, span, content: span };
    // The next closer of each kind and the next line end are kept, so that no stretch is searched twice.
    let (mut closers, mut line_end) = ([0; DELIMITERS.len()], 0);
    // The closing tag that ends `verbatim` or `comment`.
    let mut awaited: Option<String> = None;
    // The tags passed over while waiting. If the wait never ends, one of them may be the closing tag being typed.
    let mut passed_over = Vec::new();
    for start in memchr::memchr_iter(b'{', bytes) {
        let form = DELIMITERS.iter().position(|(second, ..)| start >= taken && bytes.get(start + 1) == Some(second));
        let Some(form) = form else { continue };
        let (_, closer, kind) = DELIMITERS[form];
        if closers[form] < start + 2 {
            closers[form] =
                find_pair(&text[start + 2..], [closer.as_bytes()[0], b'}']).map_or(usize::MAX, |at| start + 2 + at);
        }
        if line_end <= start {
            line_end = memchr::memchr(b'\n', &bytes[start..]).map_or(text.len(), |at| start + at);
        }
        if closers[form] > line_end {
            // A stylesheet may well hold `{#`, and a script `{{`.
            let looks_meant =
                kind == PieceKind::Tag || closers[form] < usize::MAX || text[start + 2..].starts_with(' ');
            if awaited.is_none() && looks_meant {
                let message = format!("this has no `{closer}` on its line, so it is printed as text");
                parts.report(ProblemKind::Misread, Span::at(start, 2), message);
            }
            match kind {
                PieceKind::Tag if awaited.is_some() => passed_over.push(start),
                PieceKind::Tag | PieceKind::Print if awaited.is_none() => unfinished::mark_unread(text, start, parts),
                _ => {}
            }
            continue;
        }
        let content = Span::new(start + 2, closers[form]).trim(text);
        let words = &text[content];
        match &awaited {
            Some(end) if kind == PieceKind::Tag && words == end => {
                awaited = None;
                passed_over.clear();
            }
            Some(_) => {
                if kind == PieceKind::Tag {
                    passed_over.push(start);
                }
                continue;
            }
            None if kind != PieceKind::Tag => {}
            None if words == "verbatim" || words.starts_with("verbatim ") => awaited = Some(format!("end{words}")),
            None if words.starts_with("comment") && words.split_whitespace().next() == Some("comment") => {
                awaited = Some("endcomment".to_owned())
            }
            None => {}
        }
        pieces.extend((taken < start).then(|| plain(Span::new(taken, start))));
        taken = closers[form] + 2;
        pieces.push(Piece { kind, span: Span::new(start, taken), content });
    }
    for start in passed_over {
        unfinished::mark_unread(text, start, parts);
    }
    pieces.extend((taken < text.len()).then(|| plain(Span::new(taken, text.len()))));
    pieces
}
