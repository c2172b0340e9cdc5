//! Indentation.

use std::ops::Range;

use crate::excerpt::Excerpt;

const INDENTS: [char; 2] = [' ', '\t'];

fn indentation(line: &str) -> usize {
    line.len() - line.trim_start_matches(INDENTS).len()
}

/// Without blank lines and spaces at the ends of lines. `cut` says how much to take from the start of a later line.
fn rebuilt(source: &Excerpt, range: Range<usize>, cut: usize) -> Excerpt {
    let (mut result, mut line_break) = (Excerpt::default(), None);
    for line in source.text()[range].split('\n').filter(|line| !line.trim_ascii().is_empty()) {
        let kept = if line_break.is_some() { line[cut..].trim_ascii_end() } else { line.trim_ascii() };
        line_break.into_iter().for_each(|at: usize| result.push(source, at..at + 1));
        result.push(source, source.range_of(kept));
        line_break = Some(source.range_of(line).end);
    }
    result
}

pub(super) fn cleaned(source: &Excerpt) -> Excerpt {
    if source.text().trim_start_matches(['\r', '\n']).starts_with(INDENTS) {
        unindented(source, source.whole())
    } else {
        rebuilt(source, source.whole(), 0)
    }
}

/// Takes from the lines after the first the indentation that they share.
pub(super) fn unindented(source: &Excerpt, range: Range<usize>) -> Excerpt {
    let later = source.text()[range.clone()].split('\n').skip(1).filter(|line| !line.trim_ascii().is_empty());
    rebuilt(source, range, later.map(indentation).min().unwrap_or(0))
}

/// Each line that is not indented, with the indented ones after it.
pub(super) fn blocks(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let end = memchr::memchr_iter(b'\n', text.as_bytes()).find(|&at| !text[at + 1..].starts_with(INDENTS));
        let block = &text[..end.unwrap_or(text.len())];
        text = &text[end.map_or(text.len(), |end| end + 1)..];
        Some(block).filter(|block| !block.is_empty())
    })
}

/// The indentation of the first line of a body that has tabs where the line before has spaces, or the reverse.
pub(super) fn mixed_indentation(text: &str) -> Option<&str> {
    if !text.contains('\t') {
        return None;
    }
    let indents = || text.lines().filter(|line| !line.trim().is_empty()).map(|line| &line[..indentation(line)]);
    indents()
        .zip(indents().skip(1))
        .find(|(above, own)| !above.starts_with(own) && !own.starts_with(above))
        .map(|(_, own)| own)
}
