//! Borrowed views of an [`Outline`]. They are `Copy` and allocate nothing.

use std::borrow::Cow;

use super::catalogue::{BifKind, Modifier, Modifiers};
use super::outline::{Node, Outline};
use crate::Span;

/// A stretch of text with the whole BIFs and comments in it.
#[derive(Clone, Copy)]
pub struct Block<'a> {
    text: &'a str,
    outline: &'a Outline,
    /// The first node that may lie in the block.
    first: usize,
    span: Span,
}

#[derive(Clone, Copy)]
pub enum Item<'a> {
    Text(Span),
    Comment(Span),
    Bif(Bif<'a>),
}

impl Item<'_> {
    #[inline]
    pub fn span(self) -> Span {
        match self {
            Item::Text(span) | Item::Comment(span) => span,
            Item::Bif(bif) => bif.span(),
        }
    }
}

/// Arguments such as `/a/b/`. What follows the last delimiter counts as one more, even when it is empty.
pub struct Arguments<'a> {
    pub delimiter: char,
    pub values: Vec<Block<'a>>,
}

impl<'a> Block<'a> {
    #[inline]
    pub(super) fn new(text: &'a str, outline: &'a Outline, first: usize, span: Span) -> Block<'a> {
        Block { text, outline, first, span }
    }

    #[inline]
    pub fn span(self) -> Span {
        self.span
    }

    #[inline]
    pub fn source(self) -> &'a str {
        &self.text[self.span]
    }

    /// The whole text that spans refer to.
    #[inline]
    pub fn file_text(self) -> &'a str {
        self.text
    }

    /// Whether it holds neither BIFs nor comments, as most names do.
    #[inline]
    fn is_plain(self) -> bool {
        self.outline.nodes.get(self.first).is_none_or(|node| node.span.start() >= self.span.end())
    }

    pub fn items(self) -> impl Iterator<Item = Item<'a>> + Clone {
        let (mut at, mut index) = (self.span.start(), self.first);
        std::iter::from_fn(move || {
            let node = self.outline.nodes.get(index).filter(|node| node.span.start() < self.span.end());
            let text_end = node.map_or(self.span.end(), |node| node.span.start());
            if at < text_end {
                return Some(Item::Text(Span::new(std::mem::replace(&mut at, text_end), text_end)));
            }
            let node = node?;
            let bif = Bif::new(self.text, self.outline, index);
            (at, index) = (node.span.end(), node.after as usize);
            Some(if node.is_comment { Item::Comment(node.span) } else { Item::Bif(bif) })
        })
    }

    /// The BIFs directly in the block.
    pub fn bifs(self) -> impl Iterator<Item = Bif<'a>> + Clone {
        self.items().filter_map(|item| if let Item::Bif(bif) = item { Some(bif) } else { None })
    }

    /// The BIFs in the block at any depth.
    pub fn descendants(self) -> impl Iterator<Item = Bif<'a>> {
        (self.first..self.outline.nodes.len())
            .take_while(move |&index| self.outline.nodes[index].span.start() < self.span.end())
            .filter(move |&index| !self.outline.nodes[index].is_comment)
            .map(move |index| Bif::new(self.text, self.outline, index))
    }

    /// The plain text directly in the block.
    pub fn texts(self) -> impl Iterator<Item = Span> {
        self.items().filter_map(|item| if let Item::Text(span) = item { Some(span) } else { None })
    }

    /// A part of the block. Its ends must not fall inside a BIF or comment.
    #[inline]
    pub fn slice(self, span: Span) -> Block<'a> {
        let mut first = self.first;
        while let Some(node) = self.outline.nodes.get(first).filter(|node| node.span.start() < span.start()) {
            first = node.after as usize;
        }
        Block { first, span, ..self }
    }

    /// Without the whitespace at its ends.
    pub fn trim(self) -> Block<'a> {
        let mut span = self.span.trim(self.text);
        if span.end() < self.span.end() && !self.outline.problems().is_empty() {
            // A half-typed BIF may end in whitespace of its own.
            let last = self.items().filter(|item| !matches!(item, Item::Text(_))).last();
            span = Span::new(span.start(), last.map_or(0, |item| item.span().end()).max(span.end()));
        }
        Block { span, ..self }
    }

    /// Without the whitespace and comments at its ends.
    #[inline]
    pub fn trim_trivia(self) -> Block<'a> {
        if self.is_plain() { Block { span: self.span.trim(self.text), ..self } } else { self.trim_trivia_and(None) }
    }

    fn trim_trivia_and(self, dropped: Option<BifKind>) -> Block<'a> {
        let mut kept: Option<Span> = None;
        for item in self.items() {
            let span = match item {
                Item::Text(span) => span.trim(self.text),
                Item::Bif(bif) if dropped.is_none() || bif.kind() != dropped => bif.span(),
                _ => continue,
            };
            if !span.is_empty() {
                kept = Some(Span::new(kept.unwrap_or(span).start(), span.end()));
            }
        }
        self.slice(kept.unwrap_or(self.span.end_point()))
    }

    /// Without the `flg` BIFs, whitespace and comments at its ends.
    #[inline]
    pub fn without_flags(self) -> Block<'a> {
        if self.is_plain() { self.trim_trivia() } else { self.trim_trivia().trim_trivia_and(Some(BifKind::Flg)) }
    }

    /// The text without comments, if the block holds no BIF.
    #[inline]
    pub fn literal(self) -> Option<Cow<'a, str>> {
        if self.is_plain() { Some(self.source().into()) } else { self.joined_texts() }
    }

    fn joined_texts(self) -> Option<Cow<'a, str>> {
        let mut literal = Cow::Borrowed("");
        for item in self.items() {
            match item {
                Item::Text(span) if literal.is_empty() => literal = Cow::Borrowed(&self.text[span]),
                Item::Text(span) => literal.to_mut().push_str(&self.text[span]),
                Item::Comment(_) => {}
                Item::Bif(_) => return None,
            }
        }
        Some(literal)
    }

    /// [`Block::words`] with no allocation, if the block is only text.
    #[inline]
    pub fn plain_words(self) -> Option<impl Iterator<Item = Block<'a>>> {
        self.is_plain().then(|| self.span.words(self.text).map(move |span| Block { span, ..self }))
    }

    /// The parts that whitespace outside nested BIFs separates.
    pub fn words(self) -> Vec<Block<'a>> {
        if let Some(words) = self.plain_words() {
            return words.collect();
        }
        let mut spans: Vec<Span> = Vec::new();
        let mut add = |span: Span| match spans.last_mut() {
            Some(last) if last.end() == span.start() => *last = Span::new(last.start(), span.end()),
            _ => spans.push(span),
        };
        for item in self.items() {
            match item {
                Item::Text(span) => span.words(self.text).for_each(&mut add),
                other => add(other.span()),
            }
        }
        self.slices(spans).map(Block::trim_trivia).filter(|word| !word.span.is_empty()).collect()
    }

    /// Splits the block at its first character, outside nested BIFs. `None` if it does not start with plain text.
    pub fn arguments(self) -> Option<Arguments<'a>> {
        let Item::Text(first) = self.items().next()? else { return None };
        let delimiter = self.text[first].chars().next()?;
        let cuts: Vec<usize> = self
            .texts()
            .flat_map(|span| self.text[span].match_indices(delimiter).map(move |(at, _)| span.start() + at))
            .chain([self.span.end()])
            .collect();
        let spans = cuts.windows(2).map(|cut| Span::new(cut[0] + delimiter.len_utf8(), cut[1]));
        Some(Arguments { delimiter, values: self.slices(spans).collect() })
    }

    /// Slices spans that are in order, each from where the last one left off.
    fn slices(self, spans: impl IntoIterator<Item = Span>) -> impl Iterator<Item = Block<'a>> {
        spans.into_iter().scan(self, |previous, span| {
            *previous = previous.slice(span);
            Some(*previous)
        })
    }
}

/// One `{: … :}`.
#[derive(Clone, Copy)]
pub struct Bif<'a> {
    text: &'a str,
    outline: &'a Outline,
    index: usize,
}

impl<'a> Bif<'a> {
    #[inline]
    pub(super) fn new(text: &'a str, outline: &'a Outline, index: usize) -> Bif<'a> {
        Bif { text, outline, index }
    }

    #[inline]
    fn node(self) -> &'a Node {
        &self.outline.nodes[self.index]
    }

    /// Tells the BIF from the others of its file.
    #[inline]
    pub fn id(self) -> u32 {
        self.index as u32
    }

    #[inline]
    pub fn span(self) -> Span {
        self.node().span
    }

    #[inline]
    pub fn source(self) -> &'a str {
        &self.text[self.span()]
    }

    /// `None` for an unknown name, or one that no `;` follows.
    #[inline]
    pub fn kind(self) -> Option<BifKind> {
        self.node().head.kind
    }

    #[inline]
    pub fn name(self) -> &'a str {
        &self.text[self.name_span()]
    }

    #[inline]
    pub fn name_span(self) -> Span {
        self.node().head.name
    }

    /// From `{:` to `;`.
    pub fn head_span(self) -> Span {
        Span::new(self.span().start(), self.node().head.end())
    }

    #[inline]
    pub fn has_semicolon(self) -> bool {
        self.node().head.has_semicolon
    }

    #[inline]
    pub fn is_closed(self) -> bool {
        self.node().is_closed
    }

    #[inline]
    pub fn modifiers(self) -> Modifiers {
        self.node().head.modifiers
    }

    #[inline]
    pub fn has(self, modifier: Modifier) -> bool {
        self.modifiers().contains(modifier)
    }

    pub fn modifier_spans(self) -> impl Iterator<Item = (Modifier, Span)> {
        (self.span().start() + 2..self.name_span().start())
            .filter_map(move |at| Some((Modifier::from_symbol(self.text.as_bytes()[at] as char)?, Span::at(at, 1))))
    }

    #[inline]
    pub fn parent(self) -> Option<Bif<'a>> {
        self.node().parent.map(|parent| Bif { index: parent as usize, ..self })
    }

    /// The enclosing BIFs, innermost first.
    pub fn ancestors(self) -> impl Iterator<Item = Bif<'a>> {
        std::iter::successors(self.parent(), |bif| bif.parent())
    }

    /// The BIF that follows this one in the same block.
    pub fn next_sibling(self) -> Option<Bif<'a>> {
        let rest_end = match self.parent() {
            Some(parent) => parent
                .arrow()
                .map(Span::start)
                .filter(|&arrow| arrow > self.span().start())
                .unwrap_or(parent.span().end()),
            None => self.outline.span.end(),
        };
        Block::new(self.text, self.outline, self.node().after as usize, Span::new(self.span().end(), rest_end))
            .bifs()
            .next()
    }

    /// Everything between the head and the `:}`, untrimmed, as are the two parts below.
    #[inline]
    pub fn content(self) -> Block<'a> {
        Block::new(self.text, self.outline, self.index + 1, self.node().content())
    }

    /// The first `>>` outside nested BIFs.
    #[inline]
    pub fn arrow(self) -> Option<Span> {
        self.node().arrow.map(|at| Span::at(at as usize, 2))
    }

    /// What stands before the `>>`, if there is one.
    #[inline]
    pub fn parameters(self) -> Option<Block<'a>> {
        let content = self.content();
        self.arrow().map(|arrow| Block { span: Span::new(content.span.start(), arrow.start()), ..content })
    }

    /// What stands after the `>>`, or all the content if there is none.
    #[inline]
    pub fn code(self) -> Block<'a> {
        let content = self.content();
        self.arrow().map_or(content, |arrow| content.slice(Span::new(arrow.end(), content.span.end())))
    }

    /// The `flg` BIFs directly among the parameters.
    pub fn flag_bifs(self) -> impl Iterator<Item = Bif<'a>> {
        self.parameters().into_iter().flat_map(Block::bifs).filter(|bif| bif.kind() == Some(BifKind::Flg))
    }

    /// The words of a `flg` BIF that are written out.
    pub fn flag_words(self) -> impl Iterator<Item = Span> {
        let words = self.code().words().into_iter().filter(|word| word.bifs().next().is_none());
        let flags = words.flat_map(Block::texts).flat_map(move |word| self.text[word].split('|'));
        flags.filter(|flag| !flag.is_empty()).map(move |flag| Span::of(flag, self.text))
    }

    /// Whether the flag is written out. Only the last `flg` counts.
    pub fn has_flag(self, flag: &str) -> bool {
        self.flag_bifs().last().is_some_and(|flags| flags.flag_words().any(|word| &self.text[word] == flag))
    }

    /// The delimited arguments, for a BIF that takes them.
    pub fn arguments(self) -> Option<Arguments<'a>> {
        self.argument_list()?.trim_trivia().arguments()
    }

    /// Where a BIF with delimited arguments reads them from.
    pub fn argument_list(self) -> Option<Block<'a>> {
        let builtin = self.kind()?.builtin();
        match (builtin.arguments.is_empty(), builtin.splits_at_arrow) {
            (true, _) => None,
            (false, true) => self.parameters(),
            (false, false) => Some(self.content()),
        }
    }
}
