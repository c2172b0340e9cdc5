//! Text: its whitespace, and the expressions in it.

use super::elements::Builder;
use super::{Node, expressions};
use crate::code::{Code, Form, is_name_character};
use crate::excerpt::Excerpt;
use crate::parts::{Problem, ProblemKind};
use crate::{Span, entities, quoted};

/// What becomes of the whitespace at one end of a text.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Edge {
    Trimmed,
    Shrunk,
    Kept,
}

impl Edge {
    fn apply(self, gap: &str) -> &str {
        match self {
            Edge::Kept => gap,
            Edge::Trimmed => "",
            Edge::Shrunk if gap.contains(['\n', '\r']) => "\n",
            Edge::Shrunk => &" "[..gap.len().min(1)],
        }
    }
}

fn is_path(text: &str) -> bool {
    text.starts_with(|first: char| first.is_alphabetic() || first == '@')
        && text.chars().skip(1).all(|part| is_name_character(part) || part == '.')
}

impl Builder<'_> {
    /// `is_code` says that it is a script or a style, which have no entities.
    pub(super) fn text(&mut self, span: Span, [before, after]: [Edge; 2], is_code: bool, nodes: &mut Vec<Node>) {
        let (source, core) = (self.text, self.text[span].trim_ascii());
        let add = |part: Span, text: &str, nodes: &mut Vec<Node>| {
            nodes.extend((!text.is_empty()).then(|| Node::Markup(part, text.into())))
        };
        if core.is_empty() {
            return add(span, if after == Edge::Trimmed { after } else { before }.apply(&source[span]), nodes);
        }
        let core = Span::of(core, source);
        let (head, tail) = (Span::new(span.start(), core.start()), Span::new(core.end(), span.end()));
        if (before.apply(&source[head]), &source[core], after.apply(&source[tail])) == ("", "0", "") {
            self.parts.report(
                ProblemKind::ReferenceBug,
                core,
                "Ebi prints a text that is just `0` too late; write `{0}`",
            );
        }
        add(head, before.apply(&source[head]), nodes);
        let (mut copied, mut at) = (core.start(), core.start());
        while let Some(open) = source[at..core.end()].find('{').map(|open| at + open) {
            let inside = &source[open + 1..core.end()];
            at = open + 1;
            if inside.starts_with(|first: char| first.is_ascii_whitespace()) {
                let end = inside
                    .bytes()
                    .take(80)
                    .position(|byte| byte == b'}')
                    .filter(|&end| !is_code && is_path(inside[..end].trim()));
                if let Some(end) = end {
                    let (span, message) = (Span::at(open, end + 2), "with a space after `{`, this is printed as it is");
                    self.parts.add(
                        Problem::new(ProblemKind::Misread, span, message)
                            .repaired_by(span, format!("{{{}}}", inside[..end].trim())),
                    );
                }
                continue;
            }
            let Some(len) = inside.find('}') else {
                self.mark_unclosed_lines(Span::new(open, core.end()));
                break;
            };
            self.plain(Span::new(copied, open), is_code, nodes);
            nodes.push(self.interpolation(Span::at(open, len + 2), is_code));
            at = open + len + 2;
            copied = at;
        }
        self.plain(Span::new(copied, core.end()), is_code, nodes);
        add(tail, after.apply(&source[tail]), nodes);
    }

    /// In a text with no `}`, each `{` that could start an expression is taken to reach to the end of its line.
    fn mark_unclosed_lines(&mut self, span: Span) {
        let source = self.text;
        for line in source[span].lines() {
            let Some(brace) = line.rfind('{') else { continue };
            if line[brace + 1..].starts_with(|first: char| !first.is_ascii_whitespace()) {
                self.mark_unclosed(Span::of(&line[brace..], source));
            }
        }
    }

    fn plain(&mut self, span: Span, is_code: bool, nodes: &mut Vec<Node>) {
        let text = &self.text[span];
        let live = |(at, _)| {
            entities::read(&text[at..])
                .filter(|(character, _)| "<{".contains(*character))
                .map(|(_, len)| Span::at(span.start() + at, len))
        };
        if let Some(entity) = text.match_indices('&').find_map(live).filter(|_| !is_code) {
            let message = format!(
                "Ebi decodes {} and does not encode it again, so it turns live; put it inside `x-literal`",
                quoted(&self.text[entity])
            );
            self.parts.report(ProblemKind::ReferenceBug, entity, message);
        }
        nodes.extend((!text.is_empty()).then(|| Node::Markup(span, text.into())));
    }

    fn interpolation(&mut self, span: Span, is_code: bool) -> Node {
        let inside = Span::new(span.start() + 1, span.end() - 1);
        self.parts.mark_tag(span, 1);
        if inside.is_empty() || self.text[inside].contains('{') {
            let advice = if inside.is_empty() {
                "these braces hold no expression; to print them, write `{ }`"
            } else {
                "braces in text cannot hold braces; use `<script type=\"ebi\">`, or put a space after a `{` that is text"
            };
            self.parts.report(ProblemKind::Syntax, span, advice);
            expressions::mark_tokens(&Excerpt::of(self.text, inside), &mut self.parts);
            return Node::Print { span, value: Code::default(), is_raw: false };
        }
        let value = self.read_expression(inside, !is_code);
        let is_raw =
            matches!(&value.form, Form::Call(name) if &*name.text == UNESCAPE && name.span.start() == inside.start());
        value.operands.iter().filter(|_| is_raw).for_each(|inner| self.refuse_unescape(inner));
        if !is_raw {
            self.refuse_unescape(&value);
        }
        Node::Print { span, value, is_raw }
    }

    pub(super) fn refuse_unescape(&mut self, code: &Code) {
        code.each(&mut |inner| {
            if let Form::Call(name) = &inner.form
                && &*name.text == UNESCAPE
            {
                self.parts.report(
                    ProblemKind::Syntax,
                    name.span,
                    "`unescape` works only in text, as all that is between the braces",
                );
            }
        });
    }
}

const UNESCAPE: &str = "unescape";
