//! Decides which BIF lacks its `:}`, and how far it reaches.
//!
//! Plain matching always blames the outermost BIF, because each inner one takes its parent's `:}`. Blaming an inner
//! one instead hands every `:}` on the way back to its owner, so we score that hand-over for each candidate, from
//! indentation and from what a name can look like.

use super::catalogue::BifKind;
use super::comments::Comments;
use super::delimiters::{self, Delimiter, Pair};
use super::outline::Head;
use crate::{LineIndex, Span};

/// Each guess pairs the file again, so only this many are made. The rest are blamed as plain matching blames them.
const MAX_GUESSES: usize = 24;
/// How far the end of a name or the start of an indented line is looked for.
const LOOKAHEAD: usize = 512;

/// Ends each unclosed comment at a `:}` on its line, else with the line. Also returns where those comments start.
pub(super) fn comments(text: &str, found: Comments) -> (Vec<Span>, Vec<usize>) {
    let mut spans = found.closed;
    let mut starts: Vec<usize> = spans.iter().map(|span| span.start()).chain(found.unclosed.iter().copied()).collect();
    starts.sort_unstable();
    for &start in &found.unclosed {
        let limit = starts.get(starts.partition_point(|&other| other <= start)).copied().unwrap_or(text.len());
        let line = text[start + 3..limit].split(['\r', '\n']).next().unwrap_or_default();
        let len = line.find(":}").filter(|&at| !line[..at].contains("{:")).map_or(line.len(), |at| at + 2);
        spans.push(Span::at(start, 3 + len));
    }
    spans.sort_unstable();
    (spans, found.unclosed)
}

/// Returns the pairs, all with an end; the stray `:}`; and where the BIFs that lack their `:}` start.
pub(super) fn pair(text: &str, delimiters: &[Delimiter]) -> (Vec<Pair>, Vec<usize>, Vec<usize>) {
    let (mut pairs, strays) = delimiters::pair(delimiters, &[]);
    if pairs.iter().all(|pair| pair.end.is_some()) {
        return (pairs, strays, Vec::new());
    }
    let layout = Layout { text, lines: LineIndex::new(text) };
    let mut blamed = Vec::new();
    while blamed.len() < MAX_GUESSES {
        let unexplained = pairs.iter().rposition(|pair| pair.end.is_none() && !blamed.contains(&pair.start));
        let Some(index) = unexplained else { break };
        blamed.push(layout.likeliest_culprit(&pairs, index));
        pairs = delimiters::pair(delimiters, &blamed).0;
    }
    let unclosed = pairs.iter().filter(|pair| pair.end.is_none()).map(|pair| pair.start).collect();
    layout.give_ends(&mut pairs);
    (pairs, strays, unclosed)
}

struct Layout<'a> {
    text: &'a str,
    lines: LineIndex,
}

/// What is known of a `{:` whichever `:}` it gets.
struct Opener {
    start: usize,
    head: Head,
    /// For a BIF that holds only a name, where its text stops looking like one.
    name_end: Option<usize>,
}

impl Layout<'_> {
    fn likeliest_culprit(&self, pairs: &[Pair], unclosed: usize) -> usize {
        let first = self.opener(pairs, unclosed);
        let mut best = (-self.suspicion(&first), first.start);
        // For each enclosing candidate: where it ends, and the change in misfit if it gives up its `:}`.
        let mut enclosing = vec![(usize::MAX, 0, first)];
        for (index, pair) in pairs.iter().enumerate().skip(unclosed + 1) {
            let (Some(end), false) = (pair.end, pair.is_comment) else { continue };
            while enclosing.pop_if(|(end, ..)| *end <= pair.start).is_some() {}
            let opener = self.opener(pairs, index);
            let Some((_, inherited, parent)) = enclosing.last() else { break };
            let change = inherited + self.misfit(parent, end - 2) - self.misfit(&opener, end - 2);
            let score = change - self.suspicion(&opener);
            if score < best.0 {
                best = (score, pair.start);
            }
            enclosing.push((end, change, opener));
        }
        best.1
    }

    /// A BIF with no `;` yet is the one being typed.
    fn suspicion(&self, opener: &Opener) -> i32 {
        if opener.head.has_semicolon { 0 } else { 6 }
    }

    /// How odd it would be for the `:}` at `close` to belong to `opener`.
    fn misfit(&self, opener: &Opener, close: usize) -> i32 {
        let bytes = self.text.as_bytes();
        let overruns_name = opener.name_end.is_some_and(|end| end < close);
        let is_spaced = |at: usize| bytes.get(at).is_some_and(u8::is_ascii_whitespace);
        let layout = if self.lines.line_of(opener.start) == self.lines.line_of(close) {
            i32::from(is_spaced(opener.head.end()) != is_spaced(close - 1))
        } else {
            let (indent, first) = self.indent(close);
            match (first == close, indent == self.indent(opener.start).0) {
                (true, true) => 0,
                (true, false) => 4,
                (false, _) => 3,
            }
        };
        layout + if overruns_name { 5 } else { 0 }
    }

    /// The indentation of the line that holds `offset`, and where that line's text starts.
    fn indent(&self, offset: usize) -> (usize, usize) {
        let line = self.lines.line(self.text, self.lines.line_of(offset)).unwrap_or_default();
        let bytes = self.text.as_bytes()[line.range()].iter().take(LOOKAHEAD);
        let indent = bytes.take_while(|byte| matches!(byte, b' ' | b'\t')).count();
        (indent, line.start() + indent)
    }

    fn opener(&self, pairs: &[Pair], index: usize) -> Opener {
        let start = pairs[index].start;
        let head = Head::read(self.text, start, self.text.len());
        let name_end = match head.kind {
            _ if !head.has_semicolon => Some(head.end()),
            Some(kind) if kind.builtin().holds_a_name => self.name_end(pairs, index, &head),
            _ => None,
        };
        Opener { start, head, name_end }
    }

    /// Finds markup or a second word. `None` if a `>>` comes first, since code may follow that.
    fn name_end(&self, pairs: &[Pair], index: usize, head: &Head) -> Option<usize> {
        let bytes = self.text.as_bytes();
        let (mut at, mut next) = (head.end(), index + 1);
        let (mut seen_name, mut seen_gap) = (false, false);
        while at < bytes.len().min(head.end() + LOOKAHEAD) {
            let rest = &bytes[at..];
            if rest.starts_with(b">>") && head.kind != Some(BifKind::Variable) {
                return None;
            } else if rest[0].is_ascii_whitespace() {
                seen_gap = seen_name;
            } else if let Some(nested) = pairs.get(next).filter(|pair| pair.start == at) {
                if seen_gap && !nested.is_comment && !rest.starts_with(b"{:else;") {
                    return Some(at);
                }
                seen_name |= !nested.is_comment && !rest.starts_with(b"{:flg;");
                at = nested.end.unwrap_or(at + 2);
                next += pairs[next..].partition_point(|pair| pair.start < at);
                continue;
            } else if seen_gap || matches!(rest[0], b'<' | b'"' | b'\'') || rest.starts_with(b":}") {
                return Some(at);
            } else {
                seen_name = true;
            }
            at += 1;
        }
        None
    }

    fn give_ends(&self, pairs: &mut [Pair]) {
        let mut limits = Vec::with_capacity(pairs.len());
        let mut enclosing: Vec<usize> = Vec::new();
        for pair in pairs.iter() {
            while enclosing.pop_if(|end| *end <= pair.start).is_some() {}
            limits.push(enclosing.last().map_or(self.text.len(), |end| end - 2));
            enclosing.extend(pair.end);
        }
        // Backwards, so that what a BIF holds already has its end.
        for index in (0..pairs.len()).rev() {
            if pairs[index].end.is_none() {
                pairs[index].end = Some(self.reach(pairs, index, limits[index]));
            }
        }
    }

    /// An unclosed BIF takes its name, or else the rest of its line and the lines indented below it.
    fn reach(&self, pairs: &[Pair], index: usize, limit: usize) -> usize {
        let opener = self.opener(pairs, index);
        let limit = opener.name_end.map_or(limit, |end| end.min(limit)).max(opener.head.end().min(limit));
        let indent = self.indent(opener.start).0;
        let line_end = |line: usize| self.lines.line(self.text, line).map(Span::end);
        let mut line = self.lines.line_of(opener.start);
        let mut end = line_end(line).unwrap_or(limit).min(limit);
        let mut next = index + 1;
        loop {
            if let Some(nested_end) = pairs.get(next).filter(|pair| pair.start < end).and_then(|pair| pair.end) {
                next += pairs[next..].partition_point(|pair| pair.start < nested_end);
                line = line.max(self.lines.line_of(nested_end));
                end = end.max(line_end(self.lines.line_of(nested_end)).unwrap_or(limit).min(limit)).max(nested_end);
                continue;
            }
            line += 1;
            let Some(below) = line_end(line).filter(|_| end < limit) else { return end };
            let (below_indent, first) = self.indent(below);
            if first == below && first < limit {
                continue;
            } else if below_indent <= indent || first >= limit {
                return end;
            }
            end = below.min(limit);
        }
    }
}
