//! The comment that describes a definition or a file. Comments are given in order, each with the span of its words.

use neutral_syntax::Span;

use super::format::switches;
use crate::model::answers::Signature;

/// What a comment for the linter starts with.
pub(crate) const DIRECTIVE: &str = "neutral-lint:";

/// Whether only spaces and at most one line break lie between two things.
fn is_close(gap: &str) -> bool {
    gap.trim().is_empty() && gap.matches('\n').count() < 2
}

/// The comments that stand right above `start`, with no blank line between them.
pub(crate) fn above(text: &str, comments: &[(Span, Span)], start: usize) -> Option<String> {
    let end = comments.partition_point(|(comment, _)| comment.end() <= start);
    let (mut first, mut next) = (end, start);
    for (comment, _) in comments[..end].iter().rev() {
        let Some(gap) = text.get(comment.end()..next).filter(|gap| is_close(gap)) else { break };
        let before = text[..comment.start()].trim_end_matches([' ', '\t']);
        let ends_another_line = gap.contains('\n') && !before.is_empty() && !before.ends_with('\n');
        if ends_another_line {
            break;
        }
        (first, next) = (first - 1, comment.start());
    }
    words_of(text, &comments[first..end])
}

/// The first comments of a file, after any about its licence. Those right above a definition describe that instead.
pub(crate) fn at_top(text: &str, comments: &[(Span, Span)], is_definition: impl Fn(usize) -> bool) -> Option<String> {
    let mut end = 0;
    for run in comments.chunk_by(|(left, _), (right, _)| text.get(left.end()..right.start()).is_some_and(is_close)) {
        if !text.get(end..run[0].0.start())?.trim().is_empty() {
            return None;
        }
        end = run[run.len() - 1].0.end();
        let next = text.len() - text[end..].trim_start().len();
        if is_close(&text[end..next]) && is_definition(next) {
            return None;
        }
        if let Some(words) = words_of(text, run) {
            return Some(words);
        }
    }
    None
}

/// Without what is meant for the linter or for lawyers, and without the stars down the side of a PHP comment.
pub(crate) fn words_of(text: &str, comments: &[(Span, Span)]) -> Option<String> {
    let mut paragraphs = Vec::new();
    for &(_, words) in comments {
        let mut words = dedent(&text[words]);
        if words.starts_with('*') && words.lines().all(|line| line.trim_start().starts_with('*')) {
            words = Vec::from_iter(words.lines().map(|line| line.trim_start_matches([' ', '*']))).join("\n");
        }
        let is_notice = [DIRECTIVE, switches::PREFIX, "Copyright ", "SPDX-"]
            .iter()
            .any(|start| words.trim_start().starts_with(start));
        if !is_notice {
            paragraphs.push(words);
        }
    }
    Some(paragraphs.join("\n").trim().to_owned()).filter(|words| !words.is_empty())
}

/// Without the indentation that the lines after the first share.
pub(crate) fn dedent(text: &str) -> String {
    let indentation = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let shared = text.lines().skip(1).filter(|line| !line.trim().is_empty()).map(indentation).min().unwrap_or_default();
    let lines = text
        .lines()
        .enumerate()
        .map(|(index, line)| if index == 0 { line } else { line.get(shared..).unwrap_or_default() });
    lines.map(str::trim_end).collect::<Vec<_>>().join("\n").trim().to_owned()
}

/// `name(first, second)`, or only the name if there are no parameters.
pub(crate) fn signature(name: &str, names: &[&str], active: Option<usize>, documentation: String) -> Signature {
    let mut label = name.to_owned();
    let mut parameters = Vec::new();
    for parameter in names {
        label += if parameters.is_empty() { "(" } else { ", " };
        parameters.push((Span::at(label.len(), parameter.len()), String::new()));
        label += parameter;
    }
    if !names.is_empty() {
        label.push(')');
    }
    Signature { label, documentation, parameters, active: active.filter(|&index| index < names.len()) }
}
