//! How far each line is indented. As in the formatter, a closer lines up with the line of its opener, so several
//! things that open on one line make one level.

use std::ops::Range;

use neutral_syntax::Span;

use super::scopes::{Layout, Position, Scopes};
use super::{Indent, Replacement};

pub(super) const BLANKS: [char; 2] = [' ', '\t'];

#[derive(Clone, Copy)]
pub(super) struct Line {
    pub(super) start: usize,
    /// Where its indentation ends.
    pub(super) first: usize,
    /// Before the line break.
    pub(super) end: usize,
}

impl Line {
    pub(super) fn at(text: &str, offset: usize) -> Line {
        let start = text[..offset].rfind('\n').map_or(0, |at| at + 1);
        Line::of(text, text[start..].split('\n').next().unwrap_or_default())
    }

    pub(super) fn all(text: &str) -> Vec<Line> {
        text.split('\n').map(|line| Line::of(text, line)).collect()
    }

    pub(super) fn of(text: &str, line: &str) -> Line {
        let line = line.strip_suffix('\r').unwrap_or(line);
        let span = Span::of(line, text);
        Line { start: span.start(), first: span.end() - line.trim_start_matches(BLANKS).len(), end: span.end() }
    }

    pub(super) fn is_blank(self) -> bool {
        self.first == self.end
    }

    pub(super) fn words(self, text: &str) -> &str {
        text[self.first..self.end].trim_end_matches(BLANKS)
    }
}

impl Indent {
    pub(super) fn width(self, text: &str, line: Line) -> usize {
        let mut width = 0;
        for blank in text[line.start..line.first].bytes() {
            width += if blank == b'\t' { self.tab_width - width % self.tab_width } else { 1 };
        }
        width
    }

    pub(super) fn spell(self, width: usize) -> String {
        let tabs = if self.uses_tabs { width / self.tab_width } else { 0 };
        "\t".repeat(tabs) + &" ".repeat(width - tabs * self.tab_width)
    }

    /// `None` if the line has that width.
    pub(super) fn edit(self, text: &str, line: Line, width: usize) -> Option<Replacement> {
        (self.width(text, line) != width).then(|| (Span::new(line.start, line.first), self.spell(width)))
    }
}

pub(super) fn reindent(scopes: &Scopes, within: Span, indent: Indent) -> Vec<Replacement> {
    let lines = scopes.line_of(within.start())..scopes.line_of(within.end()) + 1;
    let is_new = lines.len() == 1 && scopes.lines[lines.start].is_blank();
    let widths = widths(scopes, lines.clone(), is_new.then_some(lines.start), indent);
    lines.filter_map(|number| indent.edit(scopes.text, scopes.lines[number], widths[number])).collect()
}

/// The width of each line up to the last of `changing`. The `new_line` among those has no indentation worth keeping.
pub(super) fn widths(scopes: &Scopes, changing: Range<usize>, new_line: Option<usize>, indent: Indent) -> Vec<usize> {
    let old_width = |number: usize| indent.width(scopes.text, scopes.lines[number]);
    let mut widths: Vec<usize> = Vec::with_capacity(changing.end);
    // The width of the last line right inside each scope, and last for the file. Following it keeps a file's own habits.
    let mut last_widths: Vec<Option<usize>> = vec![None; scopes.all.len() + 1];
    for number in 0..changing.end {
        let is_new = new_line == Some(number);
        let (inside, is_edge) = match scopes.positions[number] {
            Position::Inside(scope) | Position::Sibling(scope) => (scope, false),
            Position::Edge(scope) => (Some(scope), true),
        };
        let last_width = &mut last_widths[inside.unwrap_or(scopes.all.len())];
        let is_blank = scopes.lines[number].is_blank();
        let width = match inside.map(|scope| &scopes.all[scope]) {
            _ if number < changing.start || (is_blank && !is_new) => old_width(number),
            None => last_width.unwrap_or(0),
            Some(scope) => {
                let base = widths.get(scope.line).copied().unwrap_or_default();
                let own = old_width(number).saturating_sub(old_width(scope.line));
                match scope.layout {
                    Layout::Untouched => old_width(number),
                    Layout::Comment if !is_new => base + own,
                    _ if is_edge => base,
                    Layout::Level if is_new => last_width.unwrap_or(base),
                    Layout::Level => base + own.min(indent.step),
                    Layout::OneStepOrMore if !is_new => base + own.max(indent.step),
                    _ => last_width.unwrap_or(base + indent.step),
                }
            }
        };
        if is_edge {
            *last_width = None;
        } else if !is_blank {
            *last_width = Some(width);
        }
        widths.push(width);
    }
    widths
}
