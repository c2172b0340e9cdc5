//! Indentation in a language where that is syntax. No line that has been written moves, but for a branch being typed.

use super::indentation::Line;
use super::{Indent, Replacement};

/// The lines with text above one, the nearest first.
fn above(text: &str, line: Line) -> impl Iterator<Item = Line> {
    text[..line.start].rsplit('\n').map(|other| Line::of(text, other)).filter(|other| !other.is_blank())
}

pub(super) fn new_line(text: &str, offset: usize, indent: Indent, has_body: fn(&str) -> bool) -> Option<Replacement> {
    let line = Line::at(text, offset);
    let head = above(text, line).next().filter(|head| has_body(head.words(text)))?;
    indent.edit(text, line, indent.width(text, head) + indent.step)
}

/// Lines it up with the innermost statement that it can continue.
pub(super) fn branch(text: &str, offset: usize, indent: Indent, takes_branch: fn(&str) -> bool) -> Option<Replacement> {
    let line = Line::at(text, offset);
    if text[line.first.min(offset)..offset].contains(char::is_whitespace) {
        return None;
    }
    let mut deepest = indent.width(text, line);
    for other in above(text, line) {
        let width = indent.width(text, other);
        if width > deepest {
            continue;
        } else if takes_branch(other.words(text)) {
            return indent.edit(text, line, width);
        }
        deepest = width.checked_sub(1)?;
    }
    None
}
