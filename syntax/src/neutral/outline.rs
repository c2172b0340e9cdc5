//! The parser: text to a flat list of BIFs and comments that knows how they nest.

use super::catalogue::{BifKind, Modifier, Modifiers};
use super::delimiters::{self, Pair};
use super::view::{Bif, Block};
use super::{comments, recovery};
use crate::Span;

/// How deep BIFs may nest in one file. What lies deeper is kept as text, which bounds every walk of the tree.
pub const MAX_NESTING: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProblemKind {
    UnclosedBif,
    UnclosedComment,
    StrayClose,
    TooDeep,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Problem {
    pub kind: ProblemKind,
    pub span: Span,
}

/// What follows a `{:`.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Head {
    pub(super) modifiers: Modifiers,
    pub(super) name: Span,
    pub(super) has_semicolon: bool,
    /// `None` for an unknown name, or one that no `;` follows.
    pub(super) kind: Option<BifKind>,
}

impl Head {
    pub(super) fn read(text: &str, start: usize, limit: usize) -> Head {
        let bytes = &text.as_bytes()[..limit];
        let mut modifiers = Modifiers::default();
        let mut at = start + 2;
        while let Some(modifier) = bytes.get(at).and_then(|&byte| Modifier::from_symbol(byte as char)) {
            modifiers = modifiers.with(modifier);
            at += 1;
        }
        let rest = &text[at..limit];
        let letters = rest.bytes().take_while(u8::is_ascii_lowercase).count();
        let name_len = match rest.as_bytes().get(letters) {
            Some(b';') => letters,
            _ => rest.find(|c: char| !c.is_alphanumeric() && c != '_' && c != '-').unwrap_or(rest.len()),
        };
        let name = Span::at(at, name_len);
        let has_semicolon = bytes.get(name.end()) == Some(&b';');
        Head { modifiers, name, has_semicolon, kind: BifKind::from_name(&text[name]).filter(|_| has_semicolon) }
    }

    pub(super) fn end(&self) -> usize {
        self.name.end() + usize::from(self.has_semicolon)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub(super) span: Span,
    pub(super) head: Head,
    pub(super) is_comment: bool,
    pub(super) is_closed: bool,
    /// Where the first `>>` outside nested BIFs starts.
    pub(super) arrow: Option<u32>,
    pub(super) parent: Option<u32>,
    /// The index of the first node that is not inside this one.
    pub(super) after: u32,
}

impl Node {
    /// Everything between the head and the `:}`.
    pub(super) fn content(&self) -> Span {
        Span::new(self.head.end(), self.span.end() - if self.is_closed { 2 } else { 0 })
    }
}

/// The BIFs and comments of a text. Parsing never fails: what is wrong is listed in [`Outline::problems`].
#[derive(Clone, Debug, Default)]
pub struct Outline {
    pub(super) nodes: Vec<Node>,
    pub(super) span: Span,
    problems: Vec<Problem>,
}

impl Outline {
    /// Reads part of a text as production does: each `:}` closes the nearest `{:`, and one left open is plain text.
    pub fn strict(text: &str, within: Span) -> Outline {
        let comments = comments::find(text, within);
        let (mut pairs, mut strays) =
            delimiters::pair(&delimiters::scan(text, within, &comments.closed, &comments.unclosed), &[]);
        // Once an unclosed `{:}` has become text, its last two characters are a stray `:}`.
        let unclosed = pairs.iter().filter(|pair| pair.end.is_none());
        strays.extend(
            unclosed.filter(|pair| text[pair.start..within.end()].starts_with("{:}")).map(|pair| pair.start + 1),
        );
        strays.sort_unstable();
        pairs.retain(|pair| pair.end.is_some());
        Outline::build(text, within, &pairs, &strays, &[])
    }

    /// Reads a text as its author most likely meant it. On well-formed text it agrees with [`Outline::strict`].
    pub fn recovering(text: &str) -> Outline {
        let whole = Span::new(0, text.len());
        let (comments, unclosed_comments) = recovery::comments(text, comments::find(text, whole));
        let (pairs, strays, unclosed_bifs) = recovery::pair(text, &delimiters::scan(text, whole, &comments, &[]));
        let mut unclosed = [unclosed_comments, unclosed_bifs].concat();
        unclosed.sort_unstable();
        Outline::build(text, whole, &pairs, &strays, &unclosed)
    }

    /// Every pair has an end by now; those that start at one of `unclosed` were given it by recovery.
    fn build(text: &str, span: Span, pairs: &[Pair], strays: &[usize], unclosed: &[usize]) -> Outline {
        let stray = |&at: &usize| Problem { kind: ProblemKind::StrayClose, span: Span::at(at, 2) };
        let mut outline =
            Outline { nodes: Vec::with_capacity(pairs.len()), span, problems: strays.iter().map(stray).collect() };
        let mut open: Vec<usize> = Vec::new();
        let mut too_deep = false;
        for pair in pairs {
            let span = Span::new(pair.start, pair.end.unwrap_or(span.end()));
            while let Some(index) = open.pop_if(|&mut index| outline.nodes[index].span.end() <= pair.start) {
                outline.finish(text, index);
            }
            if open.len() >= MAX_NESTING {
                if !std::mem::replace(&mut too_deep, true) {
                    outline.problems.push(Problem { kind: ProblemKind::TooDeep, span: Span::at(pair.start, 2) });
                }
                continue;
            }
            let is_closed = unclosed.binary_search(&pair.start).is_err();
            let head = match pair.is_comment {
                true => Head::default(),
                false => Head::read(text, pair.start, span.end() - if is_closed { 2 } else { 0 }),
            };
            if !is_closed {
                outline.problems.push(match pair.is_comment {
                    true => Problem { kind: ProblemKind::UnclosedComment, span: Span::at(pair.start, 3) },
                    false => Problem { kind: ProblemKind::UnclosedBif, span: Span::new(pair.start, head.end()) },
                });
            }
            let parent = open.last().map(|&index| index as u32);
            open.push(outline.nodes.len());
            outline.nodes.push(Node {
                span,
                head,
                is_comment: pair.is_comment,
                is_closed,
                arrow: None,
                parent,
                after: 0,
            });
        }
        while let Some(index) = open.pop() {
            outline.finish(text, index);
        }
        outline.problems.sort_by_key(|problem| problem.span);
        outline
    }

    fn finish(&mut self, text: &str, index: usize) {
        self.nodes[index].after = self.nodes.len() as u32;
        if self.nodes[index].is_comment {
            return;
        }
        let arrow = Bif::new(text, self, index).content().texts().find_map(|span| {
            let at = text.as_bytes()[span.range()].windows(2).position(|pair| pair == b">>")?;
            Some((span.start() + at) as u32)
        });
        self.nodes[index].arrow = arrow;
    }

    pub fn problems(&self) -> &[Problem] {
        &self.problems
    }

    /// `text` must be the text that was parsed, here and below.
    pub fn root<'a>(&'a self, text: &'a str) -> Block<'a> {
        Block::new(text, self, 0, self.span)
    }

    /// Every BIF at any depth, in the order in which they start.
    pub fn bifs<'a>(&'a self, text: &'a str) -> impl Iterator<Item = Bif<'a>> {
        (0..self.nodes.len())
            .filter(|&index| !self.nodes[index].is_comment)
            .map(move |index| Bif::new(text, self, index))
    }

    /// Every outermost comment, in order.
    pub fn comments(&self) -> impl Iterator<Item = Span> {
        self.nodes.iter().filter(|node| node.is_comment).map(|node| node.span)
    }

    /// The BIF with this [`Bif::id`].
    #[inline]
    pub fn bif<'a>(&'a self, text: &'a str, id: u32) -> Bif<'a> {
        Bif::new(text, self, id as usize)
    }

    /// The innermost BIF with a cursor at `offset` between its delimiters.
    pub fn bif_at<'a>(&'a self, text: &'a str, offset: usize) -> Option<Bif<'a>> {
        let last = self.nodes.partition_point(|node| node.span.start() < offset).checked_sub(1)?;
        std::iter::successors(Some(last), |&index| self.nodes[index].parent.map(|parent| parent as usize))
            .find(|&index| {
                let node = &self.nodes[index];
                !node.is_comment && offset < node.span.end() + usize::from(!node.is_closed)
            })
            .map(|index| Bif::new(text, self, index))
    }
}
