//! The last pass: pairing the tags that open and close blocks.

use std::iter::Peekable;
use std::vec::IntoIter;

use super::arguments::Reader;
use super::ast::{Branch, Call, Node, Section, Template};
use super::pieces::{self, Piece, Tag, TagKind};
use super::{is_variable_name, unfinished, whitespace};
use crate::catalogue::Category;
use crate::parts::{Kind, MAX_NESTING, Parts, Problem, ProblemKind, Word};
use crate::{Span, quoted, with_stack};

struct Parser<'a> {
    reader: Reader<'a>,
    pieces: Peekable<IntoIter<Piece>>,
    /// The names of the blocks around.
    open: Vec<&'a str>,
    /// How many of them `break` can leave.
    loops: usize,
    has_given_up: bool,
}

pub(super) fn parse(text: &str) -> Template {
    let mut parts = Parts::default();
    let pieces = whitespace::apply(text, pieces::scan(text, &mut parts)).into_iter().peekable();
    let reader = Reader { text, parts, foreign_names: Vec::new() };
    let mut parser = Parser { reader, pieces, open: Vec::new(), loops: 0, has_given_up: false };
    let nodes = parser.nodes(&[]);
    let Reader { parts, mut foreign_names, .. } = parser.reader;
    foreign_names.sort_by_key(|(_, name)| name.span);
    Template { nodes, foreign_names, parts: parts.finished() }
}

impl<'a> Parser<'a> {
    fn text(&self, span: Span) -> &'a str {
        &self.reader.text[span]
    }

    fn error(&mut self, span: Span, message: impl Into<String>) {
        self.reader.parts.report(ProblemKind::Syntax, span, message);
    }

    fn peek_tag(&mut self) -> Option<Tag> {
        if let Some(Piece::Tag(tag)) = self.pieces.peek() { Some(*tag) } else { None }
    }

    fn take(&mut self, tag: Tag) {
        self.pieces.next();
        self.reader.parts.mark_tag(tag.span, 2);
        let head = Span::new(tag.span.start() + 2, tag.name.end()).trim(self.reader.text);
        match tag.kind {
            TagKind::Print => {}
            TagKind::Function => self.reader.parts.mark(Kind::Function, head),
            _ => self.reader.parts.mark(Kind::Keyword, head),
        }
        if matches!(tag.kind, TagKind::Else | TagKind::End) && !tag.rest.is_empty() {
            let message = format!("{} is ignored; this tag takes nothing", quoted(self.text(tag.rest)));
            self.reader.parts.report(ProblemKind::Misread, tag.rest, message);
        }
    }

    /// Reads up to a tag of one of the `dividers`, or the end of a block that is open.
    fn nodes(&mut self, dividers: &[TagKind]) -> Vec<Node> {
        let mut nodes = Vec::new();
        while !self.has_given_up {
            let Some(tag) = self.peek_tag() else {
                let Some(Piece::Text(span)) = self.pieces.next() else { break };
                nodes.push(Node::Text(span));
                continue;
            };
            let name = self.text(tag.name);
            let ends_a_block = tag.kind == TagKind::End && self.open.contains(&name);
            if ends_a_block || dividers.contains(&tag.kind) || (name == "endif" && self.open.last() == Some(&"if")) {
                break;
            }
            self.take(tag);
            nodes.extend(with_stack(|| self.node(tag)));
        }
        nodes
    }

    fn node(&mut self, tag: Tag) -> Option<Node> {
        let written = self.text(tag.span);
        match tag.kind {
            TagKind::Print => {
                return Some(Node::Print(tag.span, self.reader.forgivingly(tag.rest, Reader::expression)));
            }
            TagKind::Function => return Some(Node::Function(self.call(tag, Category::Function))),
            TagKind::If | TagKind::Section if self.open.len() >= MAX_NESTING => {
                self.reader.parts.add(Problem::too_deep(tag.span));
                self.has_given_up = true;
            }
            TagKind::If => return Some(self.branches(tag)),
            TagKind::Section => return Some(self.section(tag)),
            TagKind::End => self.error(tag.span, format!("{} closes nothing", quoted(written))),
            TagKind::ElseIf => self.error(tag.span, "`elseif` must follow an `if`, and come before its `else`"),
            TagKind::Else => self.error(tag.span, "`else` must be in an `if` or a section, which can have only one"),
            TagKind::Malformed if self.text(tag.name) == "else if" => {
                let problem = Problem::new(ProblemKind::Syntax, tag.name, "`else if` is one word here: `elseif`");
                self.reader.parts.add(problem.repaired_by(tag.name, "elseif"));
            }
            TagKind::Malformed => self.error(tag.span, format!("{} is no tag that Brindille has", quoted(written))),
        }
        None
    }

    fn branches(&mut self, first: Tag) -> Node {
        self.open.push("if");
        let (mut branches, mut next) = (Vec::new(), Some(first));
        while let Some(tag) = next {
            let condition = match tag.kind {
                TagKind::Else => None,
                _ => Some(self.reader.forgivingly(tag.rest, |reader, span| reader.condition(span, tag.span))),
            };
            let dividers: &[TagKind] = if condition.is_some() { &[TagKind::ElseIf, TagKind::Else] } else { &[] };
            branches.push(Branch { tag: tag.span, condition, body: self.nodes(dividers) });
            next = self.peek_tag().filter(|tag| dividers.contains(&tag.kind)).inspect(|&tag| self.take(tag));
        }
        self.close(first);
        Node::If(branches)
    }

    fn section(&mut self, tag: Tag) -> Node {
        let call = self.call(tag, Category::Section);
        let is_capture = &*call.name.text == "capture";
        if is_capture && call.get("assign").is_some_and(|name| !name.as_text().is_some_and(is_variable_name)) {
            let message = "`capture` needs a plain name in `assign`, with no variable or dot in it";
            self.reader.parts.report(ProblemKind::Arguments, tag.span, message);
        }
        let is_loop = usize::from(!is_capture && &*call.name.text != "form");
        self.open.push(self.text(tag.name));
        self.loops += is_loop;
        let body = self.nodes(if is_capture { &[] } else { &[TagKind::Else] });
        self.loops -= is_loop;
        let next = self.peek_tag();
        let body_span = Span::new(tag.span.end(), next.map_or(self.reader.text.len(), |next| next.span.start()));
        let divider = next.filter(|next| next.kind == TagKind::Else).inspect(|&divider| self.take(divider));
        let otherwise = divider.map(|_| self.nodes(&[])).unwrap_or_default();
        Node::Section(Box::new(Section { call, span: self.close(tag), body_span, body, otherwise }))
    }

    /// Returns the span of the whole block.
    fn close(&mut self, opener: Tag) -> Span {
        let (name, next) = (self.open.pop().unwrap_or_default(), self.peek_tag());
        let closer = next.filter(|tag| self.text(tag.name) == name || self.text(tag.name) == "endif");
        if let Some(tag) = closer.inspect(|&tag| self.take(tag)) {
            if tag.kind == TagKind::Malformed {
                let problem = Problem::new(ProblemKind::Syntax, tag.name, "an `if` ends with `/if`, not `endif`");
                self.reader.parts.add(problem.repaired_by(tag.name, "/if"));
            }
        } else if !self.has_given_up {
            self.error(
                Span::new(opener.span.start(), opener.name.end()),
                format!("this `{name}` has no `{{{{/{name}}}}}`"),
            );
        }
        let end = closer.map(|tag| tag.span.end()).or(next.map(|tag| tag.span.start()));
        let span = Span::new(opener.span.start(), end.unwrap_or(self.reader.text.len()));
        self.reader.parts.mark(Kind::Block, span);
        span
    }

    fn call(&mut self, tag: Tag, category: Category) -> Call {
        let name = Word::at(self.reader.text, tag.name);
        let builtin = self.reader.look_up(category, &name);
        let mut call = Call {
            tag: tag.span,
            name,
            builtin,
            parameters: Vec::new(),
            embedded: Vec::new(),
            query: Vec::new(),
            levels: 1,
        };
        match (category, self.text(tag.name)) {
            (Category::Function, jump @ ("break" | "continue")) => {
                if jump == "continue" {
                    call.levels = self.text(tag.rest).parse().unwrap_or(1);
                } else if !tag.rest.is_empty() {
                    let message = "this is ignored; `break` leaves only the innermost section";
                    self.reader.parts.report(ProblemKind::Misread, tag.rest, message);
                }
                if !(1..=self.loops).contains(&call.levels) {
                    self.error(tag.span, format!("there is no section here that `{jump}` could leave"));
                }
            }
            (Category::Section, "select") => self.query(tag.rest, &mut call),
            _ => call.parameters = self.reader.forgivingly(tag.rest, Reader::parameters),
        }
        call
    }

    /// SQL up to the first `;`, with expressions in braces, then parameters.
    fn query(&mut self, span: Span, call: &mut Call) {
        let text = self.reader.text;
        let (mut sql, parameters) = match text[span].split_once(';') {
            Some((sql, parameters)) => {
                self.reader.parts.mark(Kind::Text, Span::at(span.start() + sql.len(), 1));
                (sql, Span::of(parameters, text))
            }
            None => (&text[span], span.end_point()),
        };
        while let Some((before_brace, after_brace)) = sql.split_once('{') {
            let after_brace = Span::of(after_brace, text);
            self.reader.parts.mark(Kind::Text, Span::at(after_brace.start() - 1, 1));
            let Some((inside, rest)) = text[after_brace].split_once('}') else {
                unfinished::mark_tokens(text, after_brace, &mut self.reader.parts);
                break;
            };
            self.reader.parts.mark(Kind::Text, Span::at(after_brace.start() + inside.len(), 1));
            let pasted = inside.trim_start().strip_prefix('!');
            let written = Span::of(pasted.unwrap_or(inside), text).trim(text);
            call.embedded.push((self.reader.forgivingly(written, Reader::expression), pasted.is_some()));
            call.query.push(Span::of(before_brace, text));
            sql = rest;
        }
        call.query.push(Span::of(sql, text));
        call.parameters = self.reader.forgivingly(parameters, Reader::parameters);
    }
}
