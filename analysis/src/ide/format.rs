//! The formatter of the languages whose code stands in tags. All text outside a tag is part of the page, so it changes
//! only the whitespace between the tokens of a tag. A language says what belongs in each such gap.

pub(crate) mod switches;

use neutral_syntax::Span;
use neutral_syntax::parts::{Kind, Parts};

use crate::base::{Edit, paths};
use crate::model::tokens::{Token, tokens_of};
use crate::model::{Dialect, File, Namespace, Role};
use switches::SwitchedOff;

/// What belongs between two tokens. Line breaks, and the indentation after them, always stay.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Spacing {
    Tight,
    OneSpace,
    AsWritten,
}

/// A language's style for one tag.
pub(crate) trait Style: Sized {
    /// `tokens` start and end with the tag's delimiters, and have something between. `None` leaves the tag alone.
    fn of_tag(tokens: &[Token], written: &str) -> Option<Self>;

    fn between(&self, left: Token, right: Token) -> Spacing;
}

/// Edits in order. `None` for a file with syntax errors.
pub(crate) fn format<D: Dialect, S: Style>(file: File<D>) -> Option<Vec<Edit>> {
    let parts = file.tree().parts();
    if parts.first_stop().is_some() || parts.has_too_many_problems() {
        return None;
    }
    let mut edits = Vec::new();
    if is_read_as_data(file) {
        return Some(edits);
    }
    let text = file.text();
    let switched_off = SwitchedOff::new(text, parts.comments());
    for tag in file.syntax().descendants().filter(|node| node.kind() == Kind::Tag) {
        let span = Span::from(tag.text_range());
        let tokens = tokens_of(&tag, text);
        if tokens.len() < 3 || has_problem(parts, span) || switched_off.touches(Span::at(span.start() + 1, 0)) {
            continue;
        }
        let Some(style) = S::of_tag(&tokens, &text[span]) else { continue };
        for &[left, right] in tokens.array_windows() {
            let gap = Span::new(left.span.end(), right.span.start());
            let wanted = respaced(&text[gap], style.between(left, right));
            if wanted != text[gap] && file.source().can_take(gap, &wanted) {
                edits.push(Edit { place: file.place(gap), text: wanted });
            }
        }
    }
    Some(edits)
}

/// Whether some template takes this file's source as text.
fn is_read_as_data<D: Dialect>(file: File<D>) -> bool {
    file.index.count(file.cx, Namespace::DataFile, Role::Uses, &paths::slashed(file.path())) > 0
}

/// A tag that is not read as it looks may depend on any of its spaces.
fn has_problem(parts: &Parts, tag: Span) -> bool {
    let problems = parts.problems();
    let first_inside = problems.partition_point(|problem| problem.span.start() < tag.start());
    problems.get(first_inside).is_some_and(|problem| problem.span.start() < tag.end())
}

fn respaced(gap: &str, spacing: Spacing) -> String {
    const BLANKS: [char; 2] = [' ', '\t'];
    const BREAKS: [char; 2] = ['\n', '\r'];
    // The engines disagree on whether other whitespace, such as a no-break space, separates anything.
    let is_plain = gap.chars().all(|character| BLANKS.contains(&character) || BREAKS.contains(&character));
    if spacing == Spacing::AsWritten || !is_plain {
        return gap.to_owned();
    }
    match gap.rfind(BREAKS) {
        Some(last_break) => {
            let (lines, indentation) = gap.split_at(last_break + 1);
            lines.replace(BLANKS, "") + indentation
        }
        None if spacing == Spacing::OneSpace => " ".to_owned(),
        None => String::new(),
    }
}
