//! Blocks, by their prefixes.

use std::sync::Arc;

use super::{Action, Definition, Grammar, Statement, Template, lines};
use crate::code::{Code, Form, PLACEHOLDER, Parsed, Scanner};
use crate::excerpt::Excerpt;
use crate::parts::{Kind, MAX_NESTING, Parts, Problem, ProblemKind};
use crate::{Span, with_stack};

/// A body is copied once for each block around it. All copies together may be this many times the script.
const MOST_COPIES: usize = 32;

pub(super) struct Parser<'g> {
    pub(super) grammar: &'g Grammar,
    pub(super) parts: Parts,
    depth: usize,
    definitions: usize,
    bytes_left: usize,
}

pub(super) fn parse(script: &Excerpt, grammar: &Grammar) -> Template {
    let bytes_left = script.text().len() * MOST_COPIES + (16 << 20);
    let mut parser = Parser { grammar, parts: Parts::default(), depth: 0, definitions: 0, bytes_left };
    let mended = (script.text().contains('\r') && !script.text().contains('\n')).then(|| script.replaced("\r", "\n"));
    if mended.is_some() {
        let message =
            "the lines of this file end in CR alone, so LayoutProcessor takes it for one line; save it with LF or CRLF";
        parser.parts.report(ProblemKind::ReferenceBug, script.span(0..0), message);
    }
    let statements = parser.statements(&lines::cleaned(mended.as_ref().unwrap_or(script)));
    Template { parts: parser.parts.finished(), statements }
}

pub(super) fn span_of(source: &Excerpt, part: &str) -> Span {
    source.span(source.range_of(part))
}

pub(super) fn mistake<T>(source: &Excerpt, part: &str, message: impl Into<String>) -> Parsed<T> {
    Err(Problem::new(ProblemKind::Syntax, span_of(source, part), message).into())
}

impl Parser<'_> {
    pub(super) fn mark(&mut self, kind: Kind, source: &Excerpt, part: &str) {
        self.parts.mark(kind, span_of(source, part));
    }

    pub(super) fn scanner<'a>(&'a mut self, source: &'a Excerpt, part: &str) -> Scanner<'a> {
        Scanner::new(source, source.range_of(part), &mut self.parts, true)
    }

    fn statements(&mut self, source: &Excerpt) -> Vec<Statement> {
        let mut statements = Vec::new();
        for block in lines::blocks(source.text()) {
            let span = span_of(source, block);
            if block.starts_with('#') && !self.grammar.prefixes.contains(&'#') {
                // An empty part would be placed behind the spaces that end the line.
                let words = if block == "#" { span.end_point() } else { span_of(source, &block[1..]) };
                self.parts.mark_comment(span, words);
                continue;
            }
            let action = self.action(source, block, statements.last_mut()).unwrap_or_else(|problem| {
                // With a parameter in its place it may well be right.
                let line = block.split_once(":\n").map_or(block, |(head, _)| head);
                if !line.contains(PLACEHOLDER) || problem.kind != ProblemKind::Syntax {
                    self.parts.add((*problem).clone());
                }
                Some(Action::Invalid(problem))
            });
            self.parts.mark(Kind::Block, span);
            self.parts.allow_comment_at(span.start());
            statements.extend(action.map(|action| Statement { span, action }));
        }
        statements
    }

    /// Runs `read` on the text of a block inside another.
    pub(super) fn inside<T>(
        &mut self,
        source: &Excerpt,
        part: &str,
        read: impl FnOnce(&mut Self, Excerpt) -> Parsed<T>,
    ) -> Parsed<T> {
        if self.depth >= MAX_NESTING || part.len() > self.bytes_left {
            return Err(Problem::too_deep(span_of(source, part.trim().lines().next().unwrap_or(part))).into());
        }
        self.bytes_left -= part.len();
        if let Some(indent) = lines::mixed_indentation(part).filter(|_| self.depth == 0) {
            let message =
                "tabs and spaces are mixed here, and a tab counts as one space; indent as the line above does";
            self.parts.report(ProblemKind::Misread, span_of(source, indent), message);
        }
        self.depth += 1;
        let result = with_stack(|| read(self, lines::unindented(source, source.range_of(part))));
        self.depth -= 1;
        result
    }

    pub(super) fn body(&mut self, source: &Excerpt, part: &str) -> Parsed<Vec<Statement>> {
        self.inside(source, part, |parser, body| Ok(parser.statements(&body)))
    }

    /// `None` if the block has become a part of `previous`.
    fn action(&mut self, source: &Excerpt, block: &str, previous: Option<&mut Statement>) -> Parsed<Option<Action>> {
        let prefix = block.chars().next().unwrap_or_default();
        let (sign, rest) = block.split_at(prefix.len_utf8());
        if "'\"=".contains(prefix) {
            self.mark(Kind::Delimiter, source, sign);
        }
        Ok(Some(match prefix {
            _ if self.grammar.prefixes.contains(&prefix) => Action::Prefixed(prefix, rest.into()),
            '\'' => Action::Literal(rest.into()),
            '<' => Action::Literal(block.into()),
            '"' => Action::Output(self.output(source, rest)?),
            '$' => self.assignment(source, block)?,
            '=' => self.definition(source, block)?,
            '!' => return self.command(source, block, previous),
            _ => {
                let (name, parameter) = block.split_once(':').unwrap_or((block, &block[block.len()..]));
                self.mark(Kind::Name, source, name);
                Action::Call(source.word(source.range_of(name)), source.part(source.range_of(parameter)))
            }
        }))
    }

    fn output(&mut self, source: &Excerpt, text: &str) -> Parsed {
        let code = self.scanner(source, text).output_string()?;
        let is_escaped = |at: usize| (at - text[..at].trim_end_matches('\\').len()) % 2 == 1;
        let quotes = || memchr::memchr_iter(b'"', text.as_bytes());
        if let Some(at) = quotes().find(|&at| is_escaped(at)) {
            let span = span_of(source, &text[at - 1..=at]);
            let message = "LayoutProcessor fails on `\\\"` in output; a quote needs no backslash here";
            self.parts.add(Problem::new(ProblemKind::ReferenceBug, span, message).repaired_by(span, "\""));
        }
        if is_escaped(text.len()) {
            let (span, message) = (
                span_of(source, &text[text.len() - 1..]),
                "LayoutProcessor fails on a `\\` at the end of output; double it",
            );
            self.parts.add(Problem::new(ProblemKind::ReferenceBug, span, message).repaired_by(span, r"\\"));
        }
        let is_in_code = |at: usize| {
            let offset = span_of(source, &text[at..=at]).start();
            let piece = code.operands.partition_point(|piece| piece.span.end() <= offset);
            code.operands.get(piece).is_some_and(|piece| !matches!(piece.form, Form::Text(_)))
        };
        if let Some(at) = quotes().find(|&at| text[..at].ends_with('[') && is_in_code(at - 1)) {
            let message = "LayoutProcessor fails on double quotes inside `{$…}` in output; use single quotes";
            self.parts.report(ProblemKind::ReferenceBug, span_of(source, &text[at..=at]), message);
        }
        Ok(code)
    }

    /// PHP that is not supported may well be right, so the statement around it keeps its variable or its body.
    pub(super) fn tolerating(&mut self, code: Parsed) -> Parsed {
        match code {
            Err(problem) if problem.kind == ProblemKind::Unsupported => {
                let code = Code::unsupported(&problem);
                self.parts.add(*problem);
                Ok(code)
            }
            other => other,
        }
    }

    fn assignment(&mut self, source: &Excerpt, block: &str) -> Parsed<Action> {
        let code = self.scanner(source, block).all(|scanner| scanner.statements(&[]));
        let mut code = if block.starts_with("${") { code? } else { self.tolerating(code)? };
        if let Some(ignored) =
            code.operands.drain(code.operands.len().min(1)..).find(|later| !matches!(later.form, Form::Block))
        {
            self.parts.report(
                ProblemKind::Misread,
                ignored.span,
                "only the first statement of an assignment runs; give this a line of its own",
            );
        }
        let name = Scanner::new(source, source.range_of(block), &mut Parts::default(), true).variable_name()?;
        Ok(Action::Assignment(name, code))
    }

    fn definition(&mut self, source: &Excerpt, block: &str) -> Parsed<Action> {
        let (name, body) = block[1..].split_once(':').unwrap_or((&block[1..], &block[block.len()..]));
        let name = name.trim_ascii();
        if name.is_empty() {
            return mistake(source, &block[..1], "a layout's name must follow `=`");
        } else if let Some((line, _)) = name.split_once('\n') {
            let problem = Problem::new(
                ProblemKind::Misread,
                span_of(source, line),
                "the `:` is missing, so the lines below are part of the name",
            );
            self.parts.add(problem.repaired_by(span_of(source, line).end_point(), ":"));
        }
        self.mark(Kind::Name, source, name);
        self.definitions += 1;
        let read = self.inside(source, body, |parser, text| {
            let is_outermost = parser.definitions == 1;
            Ok((
                parser.statements(&text),
                Some(text).filter(|text| is_outermost && text.text().contains(&parser.grammar.placeholder)),
            ))
        });
        self.definitions -= 1;
        let (body, text) = read?;
        Ok(Action::Definition(Arc::new(Definition {
            name: source.word(source.range_of(name)),
            span: span_of(source, block),
            body,
            text,
        })))
    }
}
