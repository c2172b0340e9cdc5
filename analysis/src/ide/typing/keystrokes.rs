//! What follows a key in a language whose constructs stand in HTML.

use neutral_syntax::Span;

use super::indentation::{BLANKS, widths};
use super::scopes::{Kind, Layout, Position, Scope, Scopes};
use super::{Indent, Keystroke, Reaction, Replacement, Typing, delimiters};

struct Situation<'a> {
    typing: &'a Typing,
    text: &'a str,
    scopes: Scopes<'a>,
    keystroke: Keystroke,
    indent: Indent,
    end_of: fn(&str) -> Option<String>,
}

/// `read` parses the text, which most keys do not need.
pub(super) fn react<'a>(
    typing: &'a Typing,
    text: &'a str,
    keystroke: Keystroke,
    indent: Indent,
    read: impl FnOnce() -> Scopes<'a>,
    end_of: fn(&str) -> Option<String>,
) -> Reaction {
    let Keystroke { key, since, closes } = keystroke;
    let before = &text[..since.start()];
    let closers = typing.delimiters.iter().map(|(_, closer)| closer).chain(&typing.end_tag).chain(typing.branches);
    let may_end_something = key == '>' || closers.into_iter().any(|closer| before.ends_with(closer));
    if key != '\n' && !may_end_something {
        let ahead = match key {
            ' ' if closes => delimiters::pad(typing, text, since),
            _ if closes => delimiters::close(typing, text, since),
            _ => None,
        };
        return Reaction { behind: Vec::new(), ahead };
    }
    let situation = Situation { typing, text, scopes: read(), keystroke, indent, end_of };
    if key == '\n' { situation.after_line_break() } else { situation.after_closer() }
}

impl Situation<'_> {
    fn width_of(&self, line: usize) -> usize {
        self.indent.width(self.text, self.scopes.lines[line])
    }

    /// Whether a line's start is what decides its indentation, so that this could not be known when it was begun.
    fn is_outdented(&self, line: usize) -> bool {
        !matches!(self.scopes.positions[line], Position::Inside(_))
    }

    fn after_closer(&self) -> Reaction {
        let Keystroke { since, closes, .. } = self.keystroke;
        let number = self.scopes.line_of(since.start());
        let line = self.scopes.lines[number];
        let mut ahead = None;
        let mut width = self
            .is_outdented(number)
            .then(|| widths(&self.scopes, number..number + 1, Some(number), self.indent)[number]);
        if closes {
            ahead = delimiters::type_over(self.typing, &self.scopes, since).or_else(|| self.doubled_end_tag());
        }
        if closes
            && ahead.is_none()
            && let Some((block, removal)) = self.end_tag_being_typed()
        {
            ahead = Some(removal);
            if self.typing.end_tag == self.text.get(line.first..since.start()) && block.layout != Layout::Untouched {
                width = Some(self.width_of(block.line));
            }
        }
        let edit =
            width.filter(|_| line.first < since.start()).and_then(|width| self.indent.edit(self.text, line, width));
        Reaction { behind: Vec::from_iter(edit), ahead }
    }

    /// What ends a scope, be it a block or not.
    fn ending(&self, scope: &Scope) -> Option<String> {
        match scope.kind {
            Kind::Element(name) => Some(format!("</{name}>")),
            _ => self.end_of_block(scope),
        }
    }

    fn end_of_block(&self, scope: &Scope) -> Option<String> {
        if matches!(scope.kind, Kind::Construct | Kind::Element(_)) {
            (self.end_of)(&self.text[scope.opener])
        } else {
            None
        }
    }

    /// Whether a scope may have taken the closer of one around it.
    fn has_unclosed_namesake(&self, scope: usize) -> bool {
        let ending = self.ending(&self.scopes.all[scope]);
        self.scopes.ancestors(scope).any(|outer| outer.closer.is_none() && self.ending(outer) == ending)
    }

    /// Behind the closer of the tag that the cursor is in, or else at the cursor.
    fn end_of_tag(&self) -> usize {
        let cursor = self.keystroke.since.end();
        let rest = self.text[cursor..].trim_start_matches(BLANKS);
        let after_closer = self.typing.delimiters.iter().find_map(|(_, closer)| rest.strip_prefix(closer));
        after_closer.map_or(cursor, |rest| self.text.len() - rest.len())
    }

    fn next_text(&self, offset: usize) -> usize {
        self.text.len() - self.text[offset..].trim_start().len()
    }

    /// An end tag has been begun right before the one that its block has. That one makes way.
    fn end_tag_being_typed(&self) -> Option<(&Scope<'_>, Replacement)> {
        let typed_up_to = self.keystroke.since.start();
        let start = self.text[..typed_up_to].strip_suffix(self.typing.end_tag?)?.len();
        let is_finished = self.scopes.closed_at(start).is_some();
        let from = self.end_of_tag();
        let number = self.scopes.closed_at(self.next_text(from))?;
        let block = &self.scopes.all[number];
        let is_block = |scope: &Scope| scope.kind == Kind::Construct && self.end_of_block(scope).is_some();
        let mut inner = self.scopes.all[number + 1..].iter().take_while(|scope| scope.opener.start() < start);
        let has_open_block_inside = inner.any(|scope| scope.closer.is_none() && is_block(scope));
        if is_finished || !is_block(block) || has_open_block_inside || self.has_unclosed_namesake(number) {
            return None;
        }
        Some((block, (Span::new(from, block.closer?.end()), String::new())))
    }

    /// A block's end tag has been typed in full, and the same follows with nothing left to close.
    fn doubled_end_tag(&self) -> Option<Replacement> {
        let since = self.keystroke.since;
        let is_typed = |closer: Span| closer.start() < since.start() && since.start() <= closer.end();
        let typed = self.scopes.all.iter().filter(|scope| scope.closer.is_some_and(is_typed));
        let ending = typed.into_iter().find_map(|scope| self.end_of_block(scope))?;
        let from = if self.text[..since.end()].ends_with(&ending) { since.end() } else { self.end_of_tag() };
        let next = self.next_text(from);
        let is_stray = |stray: &Span| stray.start() >= next && self.text[*stray] == ending;
        let is_doubled = self.text[next..].starts_with(&ending) && self.scopes.strays.iter().any(is_stray);
        is_doubled.then(|| (Span::new(from, next + ending.len()), String::new()))
    }

    fn after_line_break(mut self) -> Reaction {
        let number = self.scopes.line_of(self.keystroke.since.start());
        let Some(previous) = number.checked_sub(1) else { return Reaction::default() };
        let line_above = self.scopes.lines[previous];
        let end_of_words = line_above.first + line_above.words(self.text).len();
        let is_just_opened = |scope: &Scope| !scope.opener.is_empty() && scope.opener.end() == end_of_words;
        let opened = self.scopes.all.iter().rposition(is_just_opened);
        let split = self.scope_to_split(previous, opened).filter(|_| self.keystroke.closes);
        let cursor = self.keystroke.since.end();
        if self.scopes.lines[number].first >= cursor && split.is_some() {
            self.scopes.positions[number] = Position::Inside(split);
        }

        let first_changing = if self.is_outdented(previous) { previous } else { number };
        let widths = widths(&self.scopes, first_changing..number + 1, Some(number), self.indent);
        let mut behind = Vec::from_iter(self.indent.edit(self.text, line_above, widths[previous]));
        let is_untouched = |scope: usize| self.scopes.all[scope].layout == Layout::Untouched;
        if end_of_words < line_above.end && opened.is_some_and(|scope| !is_untouched(scope)) {
            behind.push((Span::new(end_of_words, line_above.end), String::new()));
        }
        // Blanks after the cursor are left to the edit ahead.
        let mut line = self.scopes.lines[number];
        let blanks_ahead = Span::new(cursor.min(line.first), line.first);
        line.first = blanks_ahead.start();
        let keeps_line = matches!(self.scopes.positions[number], Position::Inside(Some(scope)) | Position::Edge(scope) if is_untouched(scope));
        if !keeps_line {
            behind.extend(self.indent.edit(self.text, line, widths[number]));
        }

        let line_break = &self.text[line_above.end..line.start];
        let below = |scope: usize| line_break.to_owned() + &self.indent.spell(widths[self.scopes.all[scope].line]);
        let ahead = if let Some(scope) = split {
            let gap = Span::new(cursor, self.next_text(cursor));
            Some((gap, below(scope))).filter(|(gap, wanted)| self.text[*gap] != *wanted)
        } else if let Some((scope, ending)) = opened.and_then(|scope| Some((scope, self.missing_end(scope)?))) {
            Some((Span::at(cursor, 0), below(scope) + &ending))
        } else {
            (!blanks_ahead.is_empty() && !keeps_line).then(|| (blanks_ahead, String::new()))
        };
        Reaction { behind, ahead }
    }

    /// The scope whose closer follows the cursor and should get a line of its own, with the cursor's line inside.
    fn scope_to_split(&self, previous_line: usize, opened: Option<usize>) -> Option<usize> {
        let cursor = self.keystroke.since.end();
        let next = self.next_text(cursor);
        let number = self.scopes.closed_at(next).filter(|_| self.text[cursor..next].matches('\n').count() < 2)?;
        let scope = &self.scopes.all[number];
        let is_delimited = self.typing.delimiters.iter().any(|(_, closer)| self.text[next..].starts_with(closer));
        let is_fresh = match scope.kind {
            Kind::Construct if is_delimited => scope.line == previous_line,
            // Those of a script are left to the editor, which may have split them already.
            Kind::Bracket(_) | Kind::StartTag(_) => false,
            _ => opened == Some(number),
        };
        // A closer on the next line may be that of a block around a new one.
        let is_its_own = !self.text[cursor..next].contains('\n') || !self.has_unclosed_namesake(number);
        (is_fresh && is_its_own && scope.layout != Layout::Untouched).then_some(number)
    }

    /// The end to add for a block that has just been opened.
    fn missing_end(&self, number: usize) -> Option<String> {
        let scope = &self.scopes.all[number];
        let ending = self.end_of_block(scope).filter(|_| self.keystroke.closes)?;
        let width_at = |offset: usize| self.width_of(self.scopes.line_of(offset));
        let own_width = self.width_of(scope.line);
        let has_own_closer = scope
            .closer
            .is_some_and(|closer| !self.has_unclosed_namesake(number) || width_at(closer.start()) == own_width);
        let cursor = self.keystroke.since.end();
        let next = self.next_text(cursor);
        let has_body =
            next < self.text.len() && (!self.text[cursor..next].contains('\n') || width_at(next) > own_width);
        (!has_own_closer && !has_body).then_some(ending)
    }
}
