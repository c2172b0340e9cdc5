//! One reading of a template's constructs and its HTML together, which says what each line stands in.
//!
//! The two need not nest. A construct always wins: an element that one of its branches leaves open indents nothing
//! after it, but still takes its own end tag, so that this does not close another.

use neutral_syntax::Span;

use super::indentation::Line;
use super::markup::Mode;
use super::{Body, Construct, Nesting};

/// Elements and brackets that lie deeper are passed over, which bounds each search of what is open.
const MOST_OPEN: usize = 512;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind<'a> {
    Construct,
    /// With its name as it is written.
    Element(&'a str),
    StartTag(&'a str),
    /// In a script, with its closer.
    Bracket(u8),
    /// An attribute's value, or a string or comment of HTML or a script.
    Stretch,
}

/// How the lines inside a scope are indented against the line that opens it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Layout {
    OneStep,
    /// One step, or as much more as they have. Code is often aligned by hand.
    OneStepOrMore,
    /// As they are, while a new line is level with the opener. Only `html` has it.
    Level,
    /// As they are, while a new line gets one step.
    Comment,
    Untouched,
}

/// Something that is opened and may be closed.
pub(super) struct Scope<'a> {
    pub(super) kind: Kind<'a>,
    pub(super) opener: Span,
    pub(super) closer: Option<Span>,
    pub(super) parent: Option<usize>,
    /// The line that it is indented against.
    pub(super) line: usize,
    pub(super) layout: Layout,
}

/// Where a line's text starts, by the number of a scope.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Position {
    Inside(Option<usize>),
    /// Inside, since it starts with a tag that ends the element before.
    Sibling(Option<usize>),
    /// At the scope's closer, or at one of its branches.
    Edge(usize),
}

pub(super) struct Scopes<'a> {
    pub(super) text: &'a str,
    pub(super) lines: Vec<Line>,
    /// One for each line.
    pub(super) positions: Vec<Position>,
    /// In the order in which they open.
    pub(super) all: Vec<Scope<'a>>,
    pub(super) strays: Vec<Span>,
    pub(super) has_nested_delimiters: bool,
}

impl<'a> Scopes<'a> {
    pub(super) fn of(text: &'a str, nesting: Nesting) -> Scopes<'a> {
        let Nesting { mut constructs, strays, has_nested_delimiters } = nesting;
        constructs.sort_by_key(|it| (it.opener.start(), std::cmp::Reverse((it.end, it.opener.end()))));
        let lines = Line::all(text);
        let found = Scopes { text, lines, positions: Vec::new(), all: Vec::new(), strays, has_nested_delimiters };
        let mut reader = Reader { found, open: Vec::new(), constructs: Vec::new(), at: 0, continued: None };
        for construct in &constructs {
            reader.advance_to(construct.opener.start());
            reader.enter(construct);
        }
        reader.advance_to(text.len());
        reader.reach(text.len());
        reader.found
    }

    pub(super) fn line_of(&self, offset: usize) -> usize {
        self.lines.partition_point(|line| line.start <= offset) - 1
    }

    pub(super) fn closed_at(&self, offset: usize) -> Option<usize> {
        self.all.iter().position(|scope| scope.closer.is_some_and(|closer| closer.start() == offset))
    }

    pub(super) fn ancestors(&self, scope: usize) -> impl Iterator<Item = &Scope<'a>> {
        std::iter::successors(self.all[scope].parent, |&outer| self.all[outer].parent).map(|outer| &self.all[outer])
    }
}

#[derive(Clone, Copy)]
struct Open {
    scope: usize,
    mode: Mode,
    /// Whether a construct that has ended opened it.
    is_left_over: bool,
    /// The construct inside it that has closed it, though maybe only in one branch.
    closed_in: Option<usize>,
}

struct OpenConstruct<'c> {
    construct: &'c Construct,
    scope: usize,
    branches: &'c [usize],
}

pub(super) struct Reader<'a, 'c> {
    pub(super) found: Scopes<'a>,
    open: Vec<Open>,
    constructs: Vec<OpenConstruct<'c>>,
    /// How far the text has been read.
    pub(super) at: usize,
    /// A line that closes a bracket, and the line that opened it. In `b) {`, the brace belongs to the line of the `if`.
    continued: Option<(usize, usize)>,
}

impl<'a, 'c> Reader<'a, 'c> {
    fn still_open(&self) -> impl Iterator<Item = &Open> {
        self.open.iter().rev().filter(|open| open.closed_in.is_none())
    }

    pub(super) fn mode(&self) -> Mode {
        self.still_open().next().map_or(Mode::Markup, |open| open.mode)
    }

    pub(super) fn innermost(&self) -> Option<&Scope<'a>> {
        self.open.last().map(|open| &self.found.all[open.scope])
    }

    fn indenting(&self) -> Option<usize> {
        self.still_open().find(|open| !open.is_left_over).map(|open| open.scope)
    }

    /// Places the lines whose text starts up to `offset`. It must be called before what is open changes there.
    fn reach(&mut self, offset: usize) {
        while self.found.lines.get(self.found.positions.len()).is_some_and(|line| line.first <= offset) {
            self.found.positions.push(Position::Inside(self.indenting()));
        }
    }

    fn place_line_starting_at(&mut self, offset: usize, position: Position) {
        let line = self.found.line_of(offset);
        if self.found.lines[line].first == offset {
            self.found.positions[line] = position;
        }
    }

    pub(super) fn open(&mut self, kind: Kind<'a>, opener: Span, layout: Layout, mode: Mode) {
        if self.open.len() >= MOST_OPEN && kind != Kind::Construct {
            return;
        }
        self.reach(opener.start());
        let parent = self.indenting();
        let is_untouched = parent.is_some_and(|parent| self.found.all[parent].layout == Layout::Untouched);
        let layout = if is_untouched { Layout::Untouched } else { layout };
        let line = match (self.found.line_of(opener.start()), self.continued) {
            (line, Some((closing, opening))) if line == closing && matches!(kind, Kind::Bracket(_)) => opening,
            (line, _) => line,
        };
        self.open.push(Open { scope: self.found.all.len(), mode, is_left_over: false, closed_in: None });
        self.found.all.push(Scope { kind, opener, closer: None, parent, line, layout });
    }

    /// Closes the innermost scope of a kind, and all that is inside it. Returns whether there is one.
    pub(super) fn close(&mut self, closer: Span, is_meant: impl Fn(Kind) -> bool) -> bool {
        self.reach(closer.start());
        let all = &self.found.all;
        let Some(depth) = self.open.iter().rposition(|open| open.closed_in.is_none() && is_meant(all[open.scope].kind))
        else {
            return false;
        };
        let Open { scope, is_left_over, .. } = self.open[depth];
        self.found.all[scope].closer = Some(closer);
        if let Some(construct) = self.constructs.last().filter(|construct| construct.scope > scope) {
            self.open[depth].closed_in = Some(construct.scope);
            return true;
        }
        self.open.truncate(depth);
        let position = if is_left_over { Position::Sibling(self.indenting()) } else { Position::Edge(scope) };
        self.place_line_starting_at(closer.start(), position);
        if matches!(self.found.all[scope].kind, Kind::Bracket(_)) {
            let line = self.found.line_of(closer.start());
            if self.found.all[scope].line < line {
                self.continued = Some((line, self.found.all[scope].line));
            }
        }
        true
    }

    /// Ends the innermost scope, which has no closer.
    pub(super) fn abandon(&mut self, offset: usize) {
        self.reach(offset);
        self.open.pop();
        self.place_line_starting_at(offset, Position::Sibling(self.indenting()));
    }

    fn enter(&mut self, construct: &'c Construct) {
        let around = self.mode();
        let (layout, mode) = match construct.body {
            Body::Verbatim => (Layout::Untouched, Mode::Opaque),
            Body::Comment => (Layout::Comment, Mode::Opaque),
            Body::Code => (Layout::OneStepOrMore, Mode::Opaque),
            Body::Json => (Layout::OneStepOrMore, Mode::Script),
            Body::Page | Body::Aside => match around {
                Mode::Markup => (Layout::OneStep, around),
                Mode::Script => (Layout::OneStepOrMore, around),
                // Its `>` or its quotes are not those of the tag or the string around it.
                _ => (Layout::OneStepOrMore, Mode::Opaque),
            },
        };
        self.constructs.push(OpenConstruct { construct, scope: self.found.all.len(), branches: &construct.branches });
        self.open(Kind::Construct, construct.opener, layout, mode);
        self.at = self.at.max(construct.opener.end());
    }

    /// Reads the text, and leaves the branches and constructs that end on the way.
    fn advance_to(&mut self, offset: usize) {
        while let Some(&OpenConstruct { construct, scope, branches }) = self.constructs.last() {
            let edge = branches.first().copied().or(construct.closer.map(Span::start));
            if edge.unwrap_or(construct.end) > offset {
                break;
            }
            self.read_to(edge.unwrap_or(construct.end));
            self.reach(edge.unwrap_or(construct.end));
            if let Some(edge) = edge {
                self.place_line_starting_at(edge, Position::Edge(scope));
            }
            self.constructs.pop();
            if let [_, later @ ..] = branches {
                self.undo_since(scope);
                self.constructs.push(OpenConstruct { construct, scope, branches: later });
            } else {
                self.leave(construct, scope);
            }
        }
        self.read_to(offset);
    }

    /// Back to what was open at the start of a construct.
    fn undo_since(&mut self, construct: usize) {
        self.open.retain(|open| open.scope <= construct);
        for open in &mut self.open {
            open.closed_in = open.closed_in.filter(|&closing| closing < construct);
        }
    }

    fn leave(&mut self, construct: &Construct, scope: usize) {
        self.found.all[scope].closer = construct.closer;
        self.at = self.at.max(construct.end);
        if construct.body != Body::Page {
            self.undo_since(scope);
        }
        let depth = self.open.partition_point(|open| open.scope < scope);
        for inner in self.open.split_off(depth).into_iter().filter(|inner| inner.closed_in.is_none()) {
            let all = &self.found.all;
            let kind = all[inner.scope].kind;
            // In `</tbody><tbody>`, the new one takes the place of the old.
            let is_replaced = |outer: &&mut Open| outer.closed_in >= Some(scope) && all[outer.scope].kind == kind;
            if let Some(replaced) = self.open.iter_mut().rfind(is_replaced) {
                replaced.closed_in = None;
            } else if matches!(kind, Kind::Element(_) | Kind::Bracket(_)) {
                self.open.push(Open { is_left_over: true, ..inner });
            }
        }
        if self.constructs.is_empty() {
            self.open.retain(|open| open.closed_in.is_none());
        }
    }
}
