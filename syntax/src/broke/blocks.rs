//! Pairing the tags that open and close blocks.

use std::collections::HashSet;

use rustc_hash::FxHashMap;

use super::ast::{Node, Tag, TagKind, Template, each_node};
use super::expressions::{Reader, syntax_error, words};
use super::pieces::{self, Piece, PieceKind};
use super::{CATALOGUE, library_of, unfinished};
use crate::catalogue::{Category, Trait};
use crate::parts::{Checkpoint, Kind, MAX_NESTING, Parts, Problem, Word};
use crate::{Span, quoted, with_stack};

struct Parser<'a> {
    reader: Reader<'a>,
    rest: &'a [Piece],
    open: Vec<&'a str>,
    /// Where the last closing tag of each name starts. An application's own tag has a body if one follows it.
    last_ends: FxHashMap<&'a str, usize>,
    blocks: HashSet<Box<str>>,
    cycles: HashSet<Box<str>>,
    has_seen_code: bool,
}

pub(super) fn parse(text: &str) -> Template {
    let mut parts = Parts::default();
    let pieces = pieces::scan(text, &mut parts);
    let ends = pieces.iter().filter_map(|&tag| Some((name_of(text, tag)?.strip_prefix("end")?, tag.span.start())));
    let mut parser = Parser {
        reader: Reader { parts, ..Reader::new(text) },
        rest: &pieces,
        open: Vec::new(),
        last_ends: ends.collect(),
        blocks: HashSet::new(),
        cycles: HashSet::new(),
        has_seen_code: false,
    };
    let nodes = parser.nodes(&[]);
    let Reader { mut parts, foreign_names, misfits, loads, .. } = parser.reader;
    allow_comments(text, &nodes, &mut parts);
    Template { nodes, foreign_names, misfits, loads, parts: parts.finished() }
}

/// A comment can start any line but those inside a `blocktranslate`.
fn allow_comments(text: &str, nodes: &[Node], parts: &mut Parts) {
    let mut messages = Vec::new();
    each_node(nodes, &mut |node| {
        let message = node.as_tag().filter(|tag| tag.kind == TagKind::BlockTranslate);
        messages.extend(message.map(|tag| tag.whole));
    });
    if messages.is_empty() {
        return;
    }
    for line in text.lines().map(str::trim_start).filter(|line| !line.is_empty()) {
        let start = Span::of(line, text).start();
        let begun = &messages[..messages.partition_point(|message| message.start() < start)];
        if begun.last().is_none_or(|message| message.end() <= start) {
            parts.allow_comment_at(start);
        }
    }
}

fn name_of(text: &str, piece: Piece) -> Option<&str> {
    if piece.kind != PieceKind::Tag {
        return None;
    }
    piece.content.words(text).next().map(|name| &text[name])
}

fn dividers_of(name: &str) -> &'static [&'static str] {
    match name {
        "if" | "elif" => &["elif", "else"],
        "ifequal" | "ifnotequal" | "ifchanged" => &["else"],
        "for" => &["empty"],
        _ => &[],
    }
}

impl<'a> Parser<'a> {
    fn error(&mut self, span: Span, message: impl Into<String>) {
        self.reader.parts.add(syntax_error(span, message));
    }

    fn next_name(&self) -> Option<&'a str> {
        name_of(self.reader.text, *self.rest.first()?)
    }

    fn position(&self) -> usize {
        self.rest.first().map_or(self.reader.text.len(), |next| next.span.start())
    }

    /// Reads up to one of the `dividers`, or the end of a block that is open.
    fn nodes(&mut self, dividers: &[&str]) -> Vec<Node> {
        let mut nodes = Vec::new();
        while let Some(&piece) = self.rest.first() {
            let name = self.next_name().unwrap_or_default();
            if dividers.contains(&name) || name.strip_prefix("end").is_some_and(|ended| self.open.contains(&ended)) {
                break;
            }
            self.rest = &self.rest[1..];
            match piece.kind {
                PieceKind::Text => nodes.push(Node::Text(piece.span)),
                PieceKind::Comment => self.reader.parts.mark_comment(piece.span, piece.content),
                _ if piece.content.is_empty() => {
                    self.reader.parts.mark_tag(piece.span, 2);
                    self.error(piece.span, "this tag is empty");
                }
                PieceKind::Print => nodes.extend(self.print(piece)),
                PieceKind::Tag if name == "comment" => self.comment(piece),
                PieceKind::Tag => nodes.extend(with_stack(|| self.tag(piece, name)).map(Box::new).map(Node::Tag)),
            }
            self.has_seen_code |= matches!(piece.kind, PieceKind::Print | PieceKind::Tag);
        }
        nodes
    }

    fn print(&mut self, piece: Piece) -> Option<Node> {
        self.reader.parts.mark_tag(piece.span, 2);
        let checkpoint = self.reader.parts.checkpoint();
        match self.reader.expression(piece.content) {
            Ok(expression) => Some(Node::Print(piece.span, expression)),
            Err(problem) => {
                self.reader.parts.add(problem);
                self.mark_by_looks(checkpoint, piece.content);
                None
            }
        }
    }

    /// Replaces the marks that a failed reading of `span` has left.
    fn mark_by_looks(&mut self, checkpoint: Checkpoint, span: Span) {
        self.reader.parts.drop_marks_since(checkpoint);
        unfinished::mark_tokens(self.reader.text, span, &mut self.reader.parts);
    }

    fn comment(&mut self, opener: Piece) {
        let closer = self.rest.iter().position(|piece| piece.kind == PieceKind::Tag);
        let Some(&closer) = closer.and_then(|at| self.rest.split_off(..=at)?.last()) else {
            self.head(opener);
            return self.error(opener.span, "this `comment` has no `{% endcomment %}`");
        };
        let whole = Span::new(opener.span.start(), closer.span.end());
        self.reader.parts.mark_comment(whole, Span::new(opener.span.end(), closer.span.start()));
    }

    /// Marks a tag, and returns it with the words after its name.
    fn head(&mut self, piece: Piece) -> (Tag, Vec<Span>) {
        let (name, words) = self.name_and_words(piece);
        (Tag { name, span: piece.span, whole: piece.span, ..Tag::default() }, words)
    }

    fn name_and_words(&mut self, piece: Piece) -> (Word, Vec<Span>) {
        let mut words = words(self.reader.text, piece.content);
        let name = Word::at(self.reader.text, words.remove(0));
        self.reader.parts.mark_tag(piece.span, 2);
        self.reader.parts.mark(Kind::Keyword, name.span);
        (name, words)
    }

    fn tag(&mut self, piece: Piece, name: &'a str) -> Option<Tag> {
        let (mut tag, words) = self.head(piece);
        let checkpoint = self.reader.parts.checkpoint();
        let arguments = Span::new(tag.name.span.end(), piece.content.end());
        let builtin = CATALOGUE.find(Category::Tag, name);
        let is_library = library_of(Category::Tag, name).is_some();
        let may_be_loaded = !self.reader.loads.unknown_sources(Category::Tag, &tag.name).is_empty();
        let has_end = self.last_ends.get(name).is_some_and(|&end| end > tag.span.start());
        let is_paired = match builtin {
            Some(_) if is_library => has_end,
            Some(inner) if inner.is(Trait::Inner) => {
                let owner =
                    self.open.last().map_or("outside every block".to_owned(), |open| format!("here in `{open}`"));
                let advice = if name == "else" && self.open.last() == Some(&"for") { "; write `empty`" } else { "" };
                self.error(tag.span, format!("`{name}` cannot stand {owner}{advice}"));
                self.mark_by_looks(checkpoint, arguments);
                return None;
            }
            Some(builtin) => builtin.is(Trait::Paired),
            None if let Some(ended) = name.strip_prefix("end")
                && (!may_be_loaded || CATALOGUE.find(Category::Tag, ended).is_some()) =>
            {
                self.error(tag.span, format!("{} closes nothing", quoted(name)));
                return None;
            }
            None => {
                self.reader.foreign_names.push((Category::Tag, tag.name.clone()));
                has_end
            }
        };
        let misfits_before = self.reader.misfits.len();
        match builtin {
            Some(builtin) if is_library => {
                let flaw = self.flaw_of_place(&tag, builtin.is(Trait::Paired), has_end);
                self.reader.library_arguments(&mut tag, &words, flaw);
            }
            Some(_) => self.reader.arguments(&mut tag, &words),
            None => match self.reader.foreign_arguments(&mut tag, &words) {
                Ok(()) => tag.kind = TagKind::Foreign,
                Err(problem) => self.reader.misfit(&mut tag, problem, false),
            },
        }
        let is_unreadable = self.reader.misfits[misfits_before..].iter().any(|misfit| !misfit.is_readable);
        if is_unreadable || self.reader.parts.has_problem_since(checkpoint) {
            self.mark_by_looks(checkpoint, arguments);
        }
        self.check_place(&tag);
        let comments_before = self.reader.parts.comments().len();
        if is_paired && self.open.len() >= MAX_NESTING {
            self.reader.parts.add(Problem::too_deep(tag.span));
            (self.rest, self.open) = (&[], Vec::new());
        } else if is_paired {
            self.body(&mut tag, name, may_be_loaded);
        }
        if tag.kind == TagKind::BlockTranslate {
            let comment = self.reader.parts.comments().get(comments_before).map(|&(span, _)| span);
            self.reader.check_message(&tag, comment);
        }
        Some(tag)
    }

    /// Why a tag of one of Django's libraries cannot stand here.
    fn flaw_of_place(&self, tag: &Tag, needs_end: bool, has_end: bool) -> Option<Problem> {
        let name = &*tag.name.text;
        let is_in_message = matches!(self.open.last(), Some(&("blocktrans" | "blocktranslate")));
        let message = match (needs_end, has_end) {
            (true, false) => format!("this `{name}` has no `{{% end{name} %}}`"),
            (false, true) => format!("`{name}` has no body, so it takes no `{{% end{name} %}}`"),
            _ if name == "plural" && !is_in_message => "`plural` can only stand in `blocktranslate`".to_owned(),
            _ => return None,
        };
        Some(syntax_error(Span::new(tag.span.start(), tag.name.span.end()), message))
    }

    /// What depends on the tags before.
    fn check_place(&mut self, tag: &Tag) {
        match (tag.kind, &tag.arguments[..], &tag.target) {
            (TagKind::Extends, ..) if self.has_seen_code || !self.open.is_empty() => {
                self.error(tag.span, "`extends` must be the first tag of its file");
            }
            (TagKind::Block, ..) if !self.blocks.insert(tag.label().into()) => {
                self.error(tag.words[0].span, format!("this file has a block {} already", quoted(tag.label())));
            }
            (TagKind::Cycle, [only], None) if !self.cycles.contains(&self.reader.text[only.span]) => {
                self.error(only.span, "no cycle before has this name; list its values, and name it with `as`");
            }
            (TagKind::Cycle, _, name) => drop(self.cycles.insert(name.as_ref().map_or("", |name| &name.text).into())),
            (TagKind::ResetCycle, ..) if self.cycles.is_empty() => self.error(tag.span, "no cycle comes before this"),
            (TagKind::ResetCycle, ..) if !tag.words.is_empty() && !self.cycles.contains(tag.label()) => {
                self.error(tag.span, "no cycle before has this name");
            }
            _ => {}
        }
    }

    /// A tag that `may_be_loaded` from an unknown library can have branches of any kind.
    fn body(&mut self, tag: &mut Tag, name: &'a str, may_be_loaded: bool) {
        self.open.push(name);
        let is_open_to_all = may_be_loaded && tag.kind == TagKind::Foreign;
        let dividers_of = |name| if is_open_to_all { &["elif", "else", "empty"] } else { dividers_of(name) };
        let mut dividers = dividers_of(name);
        tag.body = self.nodes(dividers);
        tag.body_span = Some(Span::new(tag.span.end(), self.position()));
        while let Some(divider) = self.next_name().filter(|next| dividers.contains(next))
            && let Some(&piece) = self.rest.split_off_first()
        {
            let (mut branch, words) = self.head(piece);
            let checkpoint = self.reader.parts.checkpoint();
            self.reader.arguments(&mut branch, &words);
            if self.reader.parts.has_problem_since(checkpoint) {
                self.mark_by_looks(checkpoint, Span::new(branch.name.span.end(), piece.content.end()));
            }
            dividers = dividers_of(divider);
            branch.body = self.nodes(dividers);
            branch.body_span = Some(Span::new(branch.span.end(), self.position()));
            tag.branches.push(branch);
        }
        let has_given_up = self.open.pop().is_none();
        let mut end = self.position();
        if self.next_name().and_then(|next| next.strip_prefix("end")) == Some(name)
            && let Some(&closer) = self.rest.split_off_first()
        {
            self.closer(tag, closer);
            end = closer.span.end();
        } else if !has_given_up {
            let head = Span::new(tag.span.start(), tag.name.span.end());
            self.error(head, format!("this `{name}` has no `{{% end{name} %}}`"));
        }
        tag.whole = Span::new(tag.span.start(), end);
        self.reader.parts.mark(Kind::Block, tag.whole);
    }

    fn closer(&mut self, tag: &mut Tag, closer: Piece) {
        let (_, words) = self.name_and_words(closer);
        let Some(extra) = words.first().map(|first| Span::new(first.start(), closer.content.end())) else { return };
        if tag.kind == TagKind::Block && &self.reader.text[extra] == tag.label() {
            self.reader.parts.mark(Kind::Name, extra);
            tag.closing_name = Some(extra);
        } else if tag.kind == TagKind::Block {
            let message = format!("this ends the block {}", quoted(tag.label()));
            self.reader.parts.add(syntax_error(extra, message).repaired_by(extra, tag.label()));
        } else if &*tag.name.text == "if" {
            self.error(extra, "`endif` takes no argument");
        }
    }
}
