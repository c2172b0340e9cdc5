//! The whitespace that is not printed. Paheko compiles a template to PHP, and these rules follow from that.

use std::collections::VecDeque;

use super::pieces::{Piece, TagKind};
use crate::Span;

const KEEP_WHITESPACE: &str = "{{**keep_whitespaces**}}";
/// Functions that print nothing, and count as logic as `if` and sections do.
const JUMPS: [&str; 4] = ["break", "continue", "return", "redirect"];

/// What stands at one end of a run of text.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Edge {
    File,
    Output,
    Logic,
}

struct Trimmer<'a> {
    text: &'a str,
    keeps_whitespace: bool,
    kept: Vec<Piece>,
    /// The text since the last tag that is code. Comments and `literal` do not interrupt it.
    run: VecDeque<Span>,
    before: Edge,
    is_in_strip: bool,
    /// Whether the text that comes next loses its leading whitespace.
    trims_next: bool,
}

pub(super) fn apply(text: &str, pieces: Vec<Piece>) -> Vec<Piece> {
    let mut trimmer = Trimmer {
        text,
        keeps_whitespace: text.contains(KEEP_WHITESPACE),
        kept: Vec::with_capacity(pieces.len()),
        run: VecDeque::new(),
        before: Edge::File,
        is_in_strip: false,
        trims_next: false,
    };
    let gaps = gaps_by_angles(text);
    for piece in pieces {
        match piece {
            Piece::Text(span) => {
                let mut at = span.start();
                let near = &gaps[gaps.partition_point(|gap| gap.end() <= span.start())..];
                for gap in near.iter().take_while(|gap| gap.start() < span.end()) {
                    trimmer.text(Span::new(at, gap.start().max(at)));
                    at = gap.end().clamp(at, span.end());
                }
                trimmer.text(Span::new(at, span.end()));
            }
            Piece::Strip(is_start) => {
                trimmer.trim_end();
                (trimmer.is_in_strip, trimmer.trims_next) = (is_start, true);
            }
            Piece::Tag(tag) => {
                let prints =
                    tag.kind == TagKind::Print || (tag.kind == TagKind::Function && !JUMPS.contains(&&text[tag.name]));
                trimmer.end_run(if prints { Edge::Output } else { Edge::Logic });
                trimmer.kept.push(piece);
            }
        }
    }
    trimmer.end_run(Edge::File);
    trimmer.kept
}

/// The whitespace in `< {{ … }} ?` and `? {{ … }} >`, however much lies between the braces.
fn gaps_by_angles(text: &str) -> Vec<Span> {
    let mut gaps = Vec::new();
    let touches_tag =
        |at: usize| text[..at].trim_ascii_end().ends_with("}}") || text[at + 1..].trim_ascii_start().starts_with("{{");
    if !memchr::memchr_iter(b'?', text.as_bytes()).any(touches_tag) {
        return gaps;
    }
    for (opener, closer) in [('<', '?'), ('?', '>')] {
        let mut opening = None;
        for at in memchr::memchr2_iter(b'{', b'}', text.as_bytes()) {
            if opening.is_none() && text[at..].starts_with("{{") {
                let before = text[..at].trim_ascii_end();
                opening = before.ends_with(opener).then(|| Span::new(before.len(), at));
            } else if let Some(first) = opening.filter(|_| text[at..].starts_with("}}")) {
                let after = text[at + 2..].trim_ascii_start();
                if after.starts_with(closer) {
                    gaps.extend([first, Span::new(at + 2, text.len() - after.len())]);
                    opening = None;
                }
            }
        }
    }
    gaps.retain(|gap| !gap.is_empty());
    gaps.sort_unstable();
    gaps
}

impl Trimmer<'_> {
    /// `<?` and `?>` are printed by code, and so count as tags.
    fn text(&mut self, span: Span) {
        let (bytes, mut at) = (self.text.as_bytes(), span.start());
        for mark in memchr::memchr_iter(b'?', &bytes[span.range()]).map(|found| span.start() + found) {
            let start = match mark {
                _ if mark > at && bytes[mark - 1] == b'<' => mark - 1,
                _ if mark >= at && mark + 1 < span.end() && bytes[mark + 1] == b'>' => mark,
                _ => continue,
            };
            self.extend_run(Span::new(at, start));
            self.end_run(Edge::Output);
            self.kept.push(Piece::Text(Span::at(start, 2)));
            at = start + 2;
        }
        self.extend_run(Span::new(at, span.end()));
    }

    fn extend_run(&mut self, mut span: Span) {
        if self.trims_next {
            span = Span::of(self.text[span].trim_ascii_start(), self.text);
        }
        if !span.is_empty() {
            self.trims_next = false;
            self.run.push_back(span);
        }
    }

    fn trim_end(&mut self) {
        while let Some(last) = self.run.pop_back() {
            let len = self.text[last].trim_ascii_end().len();
            if len > 0 {
                return self.run.push_back(Span::at(last.start(), len));
            }
        }
    }

    fn end_run(&mut self, after: Edge) {
        let is_between_logic = self.before == Edge::Logic && after == Edge::Logic && !self.keeps_whitespace;
        let is_blank = || self.run.iter().all(|&span| self.text[span].trim_ascii().is_empty());
        if (after == Edge::Logic && self.is_in_strip) || (is_between_logic && is_blank()) {
            self.trim_end();
        }
        if let Some(first) = self.run.front_mut() {
            let breaks: &[&str] = match self.keeps_whitespace && self.before != Edge::File {
                true => &["\r"],
                false => &["\r\n", "\n", "\r"],
            };
            let rest = breaks.iter().find_map(|ending| self.text[*first].strip_prefix(ending));
            *first = rest.map_or(*first, |rest| Span::of(rest, self.text));
        }
        self.kept.extend(self.run.drain(..).filter(|span| !span.is_empty()).map(Piece::Text));
        (self.before, self.trims_next) = (after, self.is_in_strip);
    }
}
