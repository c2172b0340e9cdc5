//! Turns elements with `x-` attributes into nodes.

use smallvec::SmallVec;

use super::html::{self, Piece, Tag};
use super::siblings::{Item, sort_children};
use super::text::Edge;
use super::{Component, Each, Element, Node, THIS, Template, tags};
use crate::parts::{Kind, Parts, ProblemKind, Word};
use crate::{Span, with_stack};

pub(super) struct Builder<'a> {
    pub(super) text: &'a str,
    pub(super) parts: Parts,
    components: Vec<Component>,
    pub(super) directives: Vec<Word>,
    is_document: bool,
    is_in_pre: bool,
    pub(super) is_in_block: bool,
}

pub(super) fn parse(text: &str) -> Template {
    let mut parts = Parts::default();
    let pieces = html::read(text, &mut parts);
    let is_document = pieces.iter().any(|piece| matches!(piece, Piece::Tag(tag) if &*tag.name.text == "html"));
    if is_document
        && let Some(at) = text.bytes().position(|byte| !byte.is_ascii())
        && !text.to_ascii_lowercase().contains("charset")
    {
        let message = "Ebi garbles this in a whole document that names no encoding; add `<meta charset=\"utf-8\">`";
        parts.report(ProblemKind::ReferenceBug, Span::new(at, text.ceil_char_boundary(at + 1)), message);
    }
    let (components, directives) = Default::default();
    let mut builder =
        Builder { text, parts, components, directives, is_document, is_in_pre: false, is_in_block: false };
    let items = sort_children(text, &mut Tag { children: pieces, ..Tag::default() }, &[], &mut Vec::new());
    let nodes = builder.nodes(items, "");
    builder.components.sort_by_key(|component| component.span);
    let Builder { parts, components, directives, .. } = builder;
    let component_indexes = components.iter().map(|component| component.name.text.clone()).zip(0..).collect();
    Template { parts: parts.finished(), nodes, components, component_indexes, directives }
}

/// Whether it is an element of HTML with no directive.
fn is_plain(tag: &Tag) -> bool {
    tag.directives().next().is_none() && tags::is_known(&tag.name.text)
}

fn unless_this(name: Option<Word>) -> Option<Word> {
    name.filter(|name| &*name.text != THIS)
}

impl Builder<'_> {
    pub(super) fn nodes(&mut self, items: Vec<Item>, parent: &str) -> Vec<Node> {
        let (mut nodes, was_in_pre) = (Vec::new(), self.is_in_pre);
        self.is_in_pre |= parent == "pre";
        for Item { piece, followers, edges } in items {
            match &piece {
                Piece::Tag(tag) if !self.is_in_pre => self.parts.allow_comment_at(tag.span.start()),
                Piece::Text(span)
                    if !matches!(parent, "script" | "style" | "pre") && !self.text[*span].trim().is_empty() =>
                {
                    self.parts.allow_comment_at(span.trim(self.text).start())
                }
                _ => {}
            }
            match piece {
                Piece::Text(span) if self.is_in_pre => {
                    let text = &self.text[span];
                    if edges[1] == Edge::Shrunk && text.ends_with("  ")
                        || edges[0] == Edge::Trimmed && text.trim_start_matches(['\r', '\n']).starts_with([' ', '\t'])
                    {
                        self.parts.report(
                            ProblemKind::ReferenceBug,
                            span,
                            "Ebi trims this, although it is in `<pre>`; add `x-literal`, or print it from a variable",
                        );
                    }
                    self.text(span, [Edge::Kept; 2], false, &mut nodes);
                }
                Piece::Text(span) => self.text(span, edges, matches!(parent, "script" | "style"), &mut nodes),
                Piece::Doctype(span) => nodes.push(Node::Markup(span, "<!DOCTYPE html>\n".into())),
                Piece::Comment => {}
                Piece::Tag(tag) => nodes.extend(with_stack(|| self.definition(*tag, followers))),
            }
        }
        self.is_in_pre = was_in_pre;
        nodes
    }

    fn note_directives(&mut self, tag: &Tag) {
        for name in tag.directives() {
            self.parts.mark(Kind::Keyword, name.span);
            self.directives.push(name.clone());
        }
        if !is_plain(tag) {
            self.parts.mark(Kind::Block, tag.span);
        }
    }

    fn definition(&mut self, mut tag: Tag, followers: Vec<Tag>) -> Vec<Node> {
        if is_plain(&tag) && !self.is_expression_script(&tag) {
            let items = sort_children(self.text, &mut tag, &[], &mut Vec::new());
            let body = self.nodes(items, &tag.name.text);
            return self.element(tag, body);
        }
        self.note_directives(&tag);
        followers.iter().for_each(|follower| self.note_directives(follower));
        for (name, leader) in [("x-else", "x-if"), ("x-empty", "x-each")] {
            if let Some(orphan) = tag.take(name) {
                let message = format!(
                    "this is always shown: `{name}` must be a child of an element with `{leader}`, or follow one with not even a comment between"
                );
                self.parts.report(ProblemKind::Orphan, orphan.name.span, message);
            }
        }
        if let Some(block) = tag.take("x-block") {
            self.parts.report(
                ProblemKind::Syntax,
                block.name.span,
                "`x-block` works only on a direct child of a component's tag",
            );
        }
        if self.is_expression_script(&tag) {
            return vec![self.script(tag)];
        }
        let Some(name) = tag.take("x-component") else { return self.conditional(tag, followers) };
        let (name, span, was_in_block) = (self.label(&name), tag.span, std::mem::take(&mut self.is_in_block));
        let nodes = self.conditional(tag, followers);
        self.is_in_block = was_in_block;
        self.components.push(Component { name, span, nodes });
        Vec::new()
    }

    fn conditional(&mut self, first: Tag, followers: Vec<Tag>) -> Vec<Node> {
        let (mut arms, mut next, mut followers) =
            (SmallVec::<[_; 1]>::new(), Some(first), std::collections::VecDeque::from(followers));
        while let Some(mut tag) = next.take() {
            tag.take("x-else");
            let (condition, mut own) = (tag.take("x-if").map(|attribute| self.argument(&attribute)), Vec::new());
            let is_taken = |name: &str| followers.front().is_some_and(|next| next.has(name));
            let wanted = [("x-else", condition.is_some()), ("x-empty", tag.has("x-each"))];
            let wanted = SmallVec::<[&str; 2]>::from_iter(
                wanted.iter().filter(|(name, is_wanted)| *is_wanted && !is_taken(name)).map(|(name, _)| *name),
            );
            let items = sort_children(self.text, &mut tag, &wanted, &mut own);
            own.iter().for_each(|follower| self.note_directives(follower));
            own.into_iter().for_each(|follower| followers.push_front(follower));
            let empty = followers
                .iter()
                .take(2)
                .position(|next| tag.has("x-each") && next.has("x-empty"))
                .and_then(|index| followers.remove(index));
            arms.push((condition, self.repeated(tag, items, empty)));
            next = followers.pop_front();
        }
        match &mut arms[..] {
            [(None, nodes)] => std::mem::take(nodes),
            _ => vec![Node::If(arms.into_vec())],
        }
    }

    fn repeated(&mut self, mut tag: Tag, items: Vec<Item>, empty: Option<Tag>) -> Vec<Node> {
        let Some(each) = tag.take("x-each") else { return self.scoped(tag, items) };
        if !tags::is_known(&tag.name.text) {
            let message =
                "`x-each` repeats what is inside, so this tag is printed as it is; wrap it in `<x x-each=\"…\">`";
            self.parts.report(ProblemKind::Misread, each.name.span, message);
        }
        let (list, mut names) = (self.argument(&each), self.aliases(tag.take("x-as"), 2));
        let (item, key, body) = (unless_this(names.pop()), names.pop(), self.nodes(items, &tag.name.text));
        let empty = empty.map_or(Vec::new(), |mut empty| {
            empty.take("x-empty");
            with_stack(|| self.conditional(empty, Vec::new()))
        });
        let each = Each { span: tag.start, scope: tag.content, list, key, item, body, empty };
        self.element(tag, vec![Node::Each(each.into())])
    }

    fn scoped(&mut self, mut tag: Tag, items: Vec<Item>) -> Vec<Node> {
        let is_use = tag.has("x-include")
            || (!tags::is_known(&tag.name.text)
                && !["x-literal", "x-tag", "x-children"].iter().any(|name| tag.has(name)));
        if is_use {
            return vec![self.component_use(tag, items)];
        }
        let Some(with) = tag.take("x-with") else { return self.content(tag, items) };
        let (span, value, name) = (
            Span::new(with.value.unwrap_or(tag.start).end().min(tag.span.end()), tag.span.end()),
            self.argument(&with),
            self.aliases(tag.take("x-as"), 1).pop(),
        );
        vec![Node::With { span, value, name: unless_this(name), body: self.content(tag, items) }]
    }

    fn content(&mut self, mut tag: Tag, items: Vec<Item>) -> Vec<Node> {
        let body = if tag.take("x-literal").is_some() {
            vec![Node::Markup(tag.content, html::literal(&self.text[tag.content]).into())]
        } else if let Some(children) = tag.take("x-children") {
            if !self.text[tag.content].trim().is_empty()
                && !items.iter().all(|item| matches!(item.piece, Piece::Comment))
            {
                self.parts.report(
                    ProblemKind::Misread,
                    tag.content.trim(self.text),
                    "this is never shown, even if no block is passed; test `hasChildren()` for a fallback",
                );
            }
            vec![Node::Children(self.label(&children))]
        } else {
            self.nodes(items, &tag.name.text)
        };
        self.element(tag, body)
    }

    fn is_expression_script(&self, tag: &Tag) -> bool {
        let is_typed = || {
            tag.attribute("type")
                .and_then(|kind| kind.value)
                .is_some_and(|kind| self.text[kind].eq_ignore_ascii_case("ebi"))
        };
        &*tag.name.text == "script" && (is_typed() || tag.has("x-as") || tag.has("x-unescape"))
    }

    fn script(&mut self, mut tag: Tag) -> Node {
        let (span, is_raw, alias) = (tag.span, tag.take("x-unescape").is_some(), tag.take("x-as"));
        self.parts.mark(Kind::Script, Span::new(tag.start.start(), tag.content.end()));
        self.attributes(&tag);
        if self.text[tag.content].trim().is_empty() {
            self.parts.report(ProblemKind::Syntax, tag.start, "this script holds no expression");
        } else if alias.is_some() && self.is_in_block {
            self.parts.report(
                ProblemKind::Syntax,
                tag.start,
                "`<script x-as>` cannot stand inside a component's tag; move it before that tag",
            );
        }
        let value = if self.text[tag.content].trim().is_empty() {
            Default::default()
        } else {
            self.expression(tag.content, false)
        };
        match self.aliases(alias, 1).pop() {
            Some(name) => Node::Set { span, value, name },
            None => Node::Print { span, value, is_raw },
        }
    }

    fn element(&mut self, mut tag: Tag, body: Vec<Node>) -> Vec<Node> {
        let computed_name = tag.take("x-tag").map(|attribute| self.argument(&attribute));
        let (name, attributes) = (&*tag.name.text, self.attributes(&tag));
        if matches!(name, "head" | "body") && !self.is_document {
            self.parts.report(
                ProblemKind::Misread,
                tag.name.span,
                format!("Ebi drops `<{name}>` unless the file has `<html>`"),
            );
            return body;
        } else if name == "x" && computed_name.is_none() {
            return body;
        }
        let closes_itself = body.is_empty() && (tags::is_void(name) || (tag.is_self_closed && tags::is_svg(name)));
        if tag.content.is_empty()
            && (tag.is_self_closed || tag.span != tag.start)
            && body.is_empty()
            && !closes_itself
            && !tags::is_svg(name)
        {
            let message = format!(
                "Ebi prints an empty element as `<{name} />`, which browsers leave open; put a space inside it"
            );
            self.parts.report(ProblemKind::ReferenceBug, tag.name.span, message);
        }
        let (name, body) = (if name == "x" { "" } else { name }.into(), Some(body).filter(|_| !closes_itself));
        vec![Node::Element(Element { span: tag.start, name, computed_name, attributes, body }.into())]
    }
}
