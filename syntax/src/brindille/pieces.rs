//! The first pass: text, comments and tags, in a flat list.

use memchr::memmem;

use super::{is_name_byte, unfinished};
use crate::parts::{Kind, Parts, Problem, ProblemKind};
use crate::{Span, find_pair, quoted};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TagKind {
    Print,
    Function,
    Section,
    End,
    If,
    ElseIf,
    Else,
    /// It starts like a tag, but is none that exists.
    Malformed,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Tag {
    pub(super) kind: TagKind,
    pub(super) span: Span,
    /// Without `:`, `#` or `/`.
    pub(super) name: Span,
    /// What follows the name. For `Print`, all that is between the braces.
    pub(super) rest: Span,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Piece {
    Text(Span),
    Tag(Tag),
    /// `{{#strip}}`, or with `false` its end.
    Strip(bool),
}

const KEYWORDS: [(&str, TagKind); 6] = [
    ("if", TagKind::If),
    ("elseif", TagKind::ElseIf),
    ("else if", TagKind::Malformed),
    ("else", TagKind::Else),
    ("endif", TagKind::Malformed),
    ("literal", TagKind::Malformed),
];

/// Comments are found before anything else, so they count even inside `literal`.
fn find_comments(text: &str) -> Vec<Span> {
    let (mut comments, mut at) = (Vec::new(), 0);
    while let Some(start) = memmem::find(&text.as_bytes()[at..], b"{{*").map(|found| at + found) {
        match memmem::find(&text.as_bytes()[start + 3..], b"*}}") {
            None => break,
            Some(0) => at = start + 3,
            Some(len) => at = comments.push_mut(Span::at(start, len + 6)).end(),
        }
    }
    comments
}

/// The kind and name of the tag whose `{{` ends at `start`.
fn read_head(text: &str, start: usize) -> Option<(TagKind, Span)> {
    let rest = text[start..].trim_ascii_start();
    let at = text.len() - rest.len();
    let kind = match *rest.as_bytes().first()? {
        b'"' | b'\'' => return Some((TagKind::Print, Span::at(at, 0))),
        b'$' => TagKind::Print,
        b':' => TagKind::Function,
        b'#' => TagKind::Section,
        b'/' => TagKind::End,
        _ => {
            let (word, kind) = KEYWORDS.iter().find(|(word, _)| rest.starts_with(word))?;
            return Some((*kind, Span::at(at, word.len())));
        }
    };
    let len = rest.bytes().skip(1).take_while(|&byte| is_name_byte(byte) || byte == b'.').count();
    (len > 0).then(|| (kind, Span::at(at + 1, len)))
}

struct Scanner<'a> {
    text: &'a str,
    parts: &'a mut Parts,
    pieces: Vec<Piece>,
    /// Where the text that is in no piece yet starts.
    taken: usize,
    literals: Vec<Span>,
    /// The open `{{#strip}}`, and its place among the pieces.
    strip: Option<(Span, usize)>,
}

pub(super) fn scan(text: &str, parts: &mut Parts) -> Vec<Piece> {
    let mut scanner = Scanner { text, parts, pieces: Vec::new(), taken: 0, literals: Vec::new(), strip: None };
    let comments = find_comments(text);
    let (mut comments, mut at, mut has_closers) = (comments.iter().copied().peekable(), 0, true);
    while let Some(start) = find_pair(&text[at..], *b"{{").map(|found| at + found) {
        at = start + 1;
        if let Some(comment) = comments.next_if(|comment| comment.start() == start) {
            scanner.parts.mark_comment(comment, Span::new(start + 3, comment.end() - 3));
            scanner.skip(comment);
            at = comment.end();
        } else if let Some((kind, name)) = read_head(text, start + 2) {
            if !has_closers {
                scanner.mark_unclosed(start);
                continue;
            }
            let Some(close) = find_pair(&text[name.end()..], *b"}}").map(|len| name.end() + len) else {
                scanner.misread(Span::new(start, name.end()), "this tag has no `}}`, so it is printed as text");
                scanner.mark_unclosed(start);
                has_closers = false;
                continue;
            };
            if comments.peek().is_some_and(|comment| comment.start() < close) {
                if scanner.literals.is_empty() {
                    let message = "this tag is not closed before the next comment; a comment cannot stand in a tag";
                    scanner.parts.report(ProblemKind::Syntax, Span::new(start, name.end()), message);
                }
                scanner.mark_unclosed(start);
                continue;
            }
            let rest = Span::new(if kind == TagKind::Print { start + 2 } else { name.end() }, close).trim(text);
            scanner.tag(Tag { kind, span: Span::new(start, close + 2), name, rest });
            at = close + 2;
        } else {
            scanner.check_lookalike(start);
        }
    }
    scanner.finish()
}

impl Scanner<'_> {
    /// Ends the running text before a span that prints nothing itself.
    fn skip(&mut self, span: Span) {
        if self.taken < span.start() {
            self.pieces.push(Piece::Text(Span::new(self.taken, span.start())));
        }
        self.taken = span.end();
    }

    fn misread(&mut self, span: Span, message: impl Into<String>) {
        if self.literals.is_empty() {
            self.parts.report(ProblemKind::Misread, span, message);
        }
    }

    fn mark_unclosed(&mut self, start: usize) {
        if self.literals.is_empty() {
            unfinished::mark_unclosed(self.text, start, self.parts);
        }
    }

    fn check_lookalike(&mut self, start: usize) {
        if self.literals.is_empty() {
            unfinished::mark_nameless(self.text, start, self.parts);
        }
        let rest = &self.text[start + 2..];
        let after_digits = rest.trim_start_matches(|digit: char| digit.is_ascii_digit());
        if rest.starts_with('*') && !rest.starts_with("**}}") {
            self.misread(Span::at(start, 3), "this comment has no `*}}`, so it is printed, and the tags in it run");
        } else if rest.starts_with("!$") || (after_digits.len() < rest.len() && after_digits.starts_with('|')) {
            let message =
                "a tag cannot start like this, so it is printed as text; start it with a variable or a string";
            self.misread(Span::at(start, 3), message);
        }
    }

    fn tag(&mut self, tag: Tag) {
        let name = &self.text[tag.name];
        let is_bare = tag.rest.is_empty() || tag.rest.end() == tag.name.end();
        if name == "literal" && is_bare {
            self.literal(tag);
        } else if !self.literals.is_empty() {
        } else if name == "strip" && matches!(tag.kind, TagKind::Section | TagKind::End) {
            self.strip(tag);
        } else {
            self.skip(tag.span);
            self.pieces.push(Piece::Tag(tag));
        }
    }

    fn mark_keyword(&mut self, tag: Tag) {
        self.skip(tag.span);
        self.parts.mark_tag(tag.span, 2);
        self.parts.mark(Kind::Keyword, Span::new(tag.span.start() + 2, tag.name.end()).trim(self.text));
    }

    fn literal(&mut self, tag: Tag) {
        self.mark_keyword(tag);
        if tag.kind != TagKind::End {
            self.literals.push(tag.span);
        } else if let Some(open) = self.literals.pop() {
            if self.literals.is_empty() {
                self.parts.mark(Kind::Block, Span::new(open.start(), tag.span.end()));
            }
        } else {
            self.parts.report(ProblemKind::Syntax, tag.span, "this `{{/literal}}` closes nothing");
        }
    }

    fn strip(&mut self, tag: Tag) {
        match (&self.text[tag.span], self.strip) {
            ("{{#strip}}", None) => {
                self.mark_keyword(tag);
                self.strip = Some((tag.span, self.pieces.len()));
                self.pieces.push(Piece::Strip(true));
            }
            ("{{/strip}}", Some((open, _))) => {
                self.mark_keyword(tag);
                self.parts.mark(Kind::Block, Span::new(open.start(), tag.span.end()));
                self.strip = None;
                self.pieces.push(Piece::Strip(false));
            }
            _ => self.misread(tag.span, UNPAIRED_STRIP),
        }
    }

    fn finish(mut self) -> Vec<Piece> {
        self.skip(Span::at(self.text.len(), 0));
        if let Some(&open) = self.literals.first() {
            let message = match self.text[open].contains('$') {
                true => format!("{} opens a literal block; give the variable another name", quoted(&self.text[open])),
                false => "this `{{literal}}` is never closed; add `{{/literal}}`".to_owned(),
            };
            self.parts.add(Problem::new(ProblemKind::Syntax, open, message));
        }
        if let Some((open, index)) = self.strip {
            self.parts.report(ProblemKind::Misread, open, UNPAIRED_STRIP);
            self.pieces[index] = Piece::Text(open);
        }
        self.pieces
    }
}

const UNPAIRED_STRIP: &str =
    "this is printed as text; `{{#strip}}` and `{{/strip}}` must come in pairs, with no spaces and no nesting";
