//! Reads HTML into a tree of elements, with the repairs that Ebi's parser makes.

use super::tags;
use crate::parts::{Kind, MAX_NESTING, Parts, Problem, ProblemKind, Word};
use crate::{Span, byte_table};

/// This many are quicker to compare one by one than to hash.
const FEW_ATTRIBUTES: usize = 8;

pub(super) enum Piece {
    Text(Span),
    /// Also what is left where a follower stood.
    Comment,
    Doctype(Span),
    Tag(Box<Tag>),
}

#[derive(Default)]
pub(super) struct Tag {
    /// In lower case.
    pub(super) name: Word,
    pub(super) start: Span,
    /// From the start tag to the end tag.
    pub(super) span: Span,
    pub(super) content: Span,
    pub(super) is_self_closed: bool,
    pub(super) attributes: Vec<RawAttribute>,
    /// The names of the attributes that are dropped, because an earlier one has the name.
    pub(super) repeated: Vec<Word>,
    pub(super) children: Vec<Piece>,
}

pub(super) struct RawAttribute {
    /// In lower case.
    pub(super) name: Word,
    /// Without its quotes.
    pub(super) value: Option<Span>,
}

impl Tag {
    pub(super) fn attribute(&self, name: &str) -> Option<&RawAttribute> {
        self.attributes.iter().find(|attribute| *attribute.name.text == *name)
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.attribute(name).is_some()
    }

    pub(super) fn directives(&self) -> impl Iterator<Item = &Word> {
        self.attributes.iter().map(|attribute| &attribute.name).filter(|name| name.text.starts_with("x-"))
    }

    pub(super) fn take(&mut self, name: &str) -> Option<RawAttribute> {
        let index = self.attributes.iter().position(|attribute| *attribute.name.text == *name)?;
        Some(self.attributes.remove(index))
    }
}

struct Reader<'a> {
    text: &'a str,
    parts: &'a mut Parts,
    at: usize,
    /// The first stands for the file.
    open: Vec<Tag>,
}

pub(super) fn read(text: &str, parts: &mut Parts) -> Vec<Piece> {
    let text = text.trim_ascii_end();
    let mut reader = Reader { text, parts, at: text.len() - text.trim_ascii_start().len(), open: vec![Tag::default()] };
    while reader.at < text.len() {
        reader.piece();
    }
    reader.close_to(1, text.len());
    reader.open.pop().unwrap_or_default().children
}

fn name_len(text: &str) -> usize {
    const IS_IN_NAME: [bool; 256] =
        byte_table!(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b':' | b'.'));
    text.bytes().take_while(|&byte| IS_IN_NAME[usize::from(byte)]).count()
}

fn starts_markup(text: &str) -> bool {
    matches!(text.as_bytes(), [b'<', b'/', next, ..] | [b'<', next, ..] if next.is_ascii_alphabetic() || b"!?".contains(next))
}

/// HTML as it is written, but with the signs escaped that are only text.
pub(super) fn literal(html: &str) -> String {
    if memchr::memchr3(b'<', b'>', b'&', html.as_bytes()).is_none() {
        return html.to_owned();
    }
    let (mut escaped, mut closers) = (String::with_capacity(html.len()), Vec::new());
    for (at, next) in html.char_indices() {
        match (closers.last(), next) {
            (None, '<') if starts_markup(&html[at..]) => {
                closers.push(if html[at..].starts_with("<!--") { "-->" } else { ">" })
            }
            (None, '<' | '>' | '&') if crate::entities::read(&html[at..]).is_none() => {
                escaped += if next == '<' {
                    "&lt;"
                } else if next == '>' {
                    "&gt;"
                } else {
                    "&amp;"
                };
                continue;
            }
            (Some(&">"), '"' | '\'') if html[..at].ends_with('=') => closers.push(&html[at..=at]),
            (Some(closer), _) if html[..at + next.len_utf8()].ends_with(closer) => drop(closers.pop()),
            _ => {}
        }
        escaped.push(next);
    }
    escaped
}

impl Reader<'_> {
    fn rest(&self) -> &str {
        &self.text[self.at..]
    }

    fn advance(&mut self, len: usize) -> Span {
        self.at += len;
        Span::new(self.at - len, self.at)
    }

    fn through(&mut self, end: &str) -> Span {
        let found = match *end.as_bytes() {
            [byte] => memchr::memchr(byte, self.rest().as_bytes()),
            _ => self.rest().find(end),
        };
        self.advance(found.map_or(self.rest().len(), |at| at + end.len()))
    }

    fn skip_spaces(&mut self) {
        self.at = self.text.len() - self.rest().trim_ascii_start().len();
    }

    fn add(&mut self, piece: Piece) {
        if let Some(parent) = self.open.last_mut() {
            parent.children.push(piece);
        }
    }

    fn word(&mut self) -> Word {
        let span = self.advance(name_len(self.rest()));
        Word { text: crate::code::lower(&self.text[span]).as_ref().into(), span }
    }

    fn piece(&mut self) {
        let rest = self.rest();
        if !starts_markup(rest) || rest.starts_with("<![") {
            let len = self.text_len();
            let span = self.advance(len);
            self.add(Piece::Text(span));
        } else if rest.starts_with("<!--") {
            let start = self.advance(4).start();
            let inside = self.through("-->");
            let words = Span::at(inside.start(), self.text[inside].trim_end_matches("-->").len());
            self.parts.mark_comment(Span::new(start, self.at), words);
            self.add(Piece::Comment);
        } else if rest.starts_with("<!") {
            let span = self.through(">");
            self.skip_spaces();
            self.add(Piece::Doctype(span));
        } else if rest.starts_with("<?") {
            self.through(">");
        } else if rest.starts_with("</") {
            self.end_tag();
        } else {
            self.start_tag();
        }
    }

    /// Up to the next tag. A `<` between braces with no `>` is an operator.
    fn text_len(&mut self) -> usize {
        const LONGEST_COMPARISON: usize = 200;
        let (rest, mut is_in_braces) = (&self.text[self.at..], false);
        for at in memchr::memchr3_iter(b'{', b'}', b'<', rest.as_bytes()) {
            let (sign, after) = (rest.as_bytes()[at], &rest.as_bytes()[at + 1..]);
            if sign != b'<' {
                is_in_braces = sign == b'{' && !after.first().is_some_and(u8::is_ascii_whitespace);
            } else if at > 0 && starts_markup(&rest[at..]) {
                if !is_in_braces
                    || after.iter().take(LONGEST_COMPARISON).find(|byte| b">}".contains(byte)) != Some(&b'}')
                {
                    return at;
                }
                let (span, message) =
                    (Span::at(self.at + at, 1), "Ebi takes this `<` for the start of a tag; put a space after it");
                self.parts.add(Problem::new(ProblemKind::ReferenceBug, span, message).repaired_by(span, "< "));
            }
        }
        rest.len()
    }

    /// Closes elements until `depth` are open.
    fn close_to(&mut self, depth: usize, end: usize) {
        while self.open.len() > depth {
            let mut tag = self.open.pop().unwrap_or_default();
            tag.content = Span::new(tag.start.end(), end.max(tag.start.end()));
            tag.span = Span::new(tag.start.start(), tag.span.end().max(tag.content.end()));
            self.add(Piece::Tag(tag.into()));
        }
    }

    fn end_tag(&mut self) {
        let start = self.advance(2).start();
        let name = self.word().text;
        self.through(">");
        let reached = self
            .open
            .iter()
            .rposition(|open| open.name.text == name || tags::rank(&open.name.text) > tags::rank(&name));
        if let Some(depth) = reached.filter(|&depth| self.open[depth].name.text == name) {
            self.open[depth].span = Span::at(self.at, 0);
            self.close_to(depth, start);
        }
    }

    fn start_tag(&mut self) {
        let start = self.advance(1).start();
        let mut tag = Tag { name: self.word(), ..Tag::default() };
        let mut later_names = rustc_hash::FxHashSet::default();
        loop {
            self.skip_spaces();
            tag.is_self_closed = self.rest().starts_with("/>");
            if tag.is_self_closed || self.rest().starts_with('>') || self.rest().is_empty() {
                break;
            }
            let Some(attribute) = self.attribute() else { continue };
            let name = &attribute.name.text;
            let is_among_first = tag.attributes.iter().take(FEW_ATTRIBUTES).any(|first| first.name.text == *name);
            if !is_among_first && (tag.attributes.len() < FEW_ATTRIBUTES || later_names.insert(name.clone())) {
                tag.attributes.push(attribute);
            } else {
                tag.repeated.push(attribute.name);
            }
        }
        if self.rest().is_empty() {
            self.parts.report(
                ProblemKind::Misread,
                tag.name.span,
                "this tag is never closed with `>`, so it swallows the rest of the file",
            );
        }
        tag.start = Span::new(start, self.through(">").end());
        self.parts.mark(Kind::Tag, tag.start);
        while let Some(open) = self.open.last().filter(|open| tags::is_ended_by(&open.name.text, &tag.name.text)) {
            let has_logic = open.attributes.iter().any(|attribute| attribute.name.text.starts_with("x-"));
            if has_logic && !matches!(&*open.name.text, "li" | "td" | "th" | "tr" | "dd" | "dt" | "option") {
                let (inner, outer) = (&tag.name.text, &open.name.text);
                let message = format!(
                    "`<{inner}>` ends the `<{outer}>` around it, so it is outside that element's `x-` attributes; use a `<div>` or `<x>` there"
                );
                self.parts.report(ProblemKind::Misread, tag.name.span, message);
            }
            self.close_to(self.open.len() - 1, start);
        }
        if self.open.len() > MAX_NESTING {
            self.parts.add(Problem::too_deep(tag.start));
            self.at = self.text.len();
            return;
        }
        let (is_empty, is_raw) =
            (tag.is_self_closed || tags::is_void(&tag.name.text), matches!(&*tag.name.text, "script" | "style"));
        if is_raw && !is_empty {
            let closes = |&(at, _): &(usize, _)| {
                self.rest()[at + 2..]
                    .get(..tag.name.text.len())
                    .is_some_and(|name| name.eq_ignore_ascii_case(&tag.name.text))
            };
            let len = self.rest().match_indices("</").find(closes).map_or(self.rest().len(), |(at, _)| at);
            tag.children.push(Piece::Text(self.advance(len)));
        }
        self.open.push(tag);
        if is_empty {
            self.close_to(self.open.len() - 1, self.at);
        }
    }

    /// `None` for something that is no name, which is skipped.
    fn attribute(&mut self) -> Option<RawAttribute> {
        if !self.rest().starts_with(|first: char| first.is_ascii_alphabetic() || "_:.".contains(first)) {
            let ends = |&(at, next): &(usize, char)| {
                at > 0 && (next.is_ascii_whitespace() || next == '>' || self.rest()[at..].starts_with("/>"))
            };
            let skipped = self.advance(self.rest().char_indices().find(ends).map_or(self.rest().len(), |(at, _)| at));
            if self.text[skipped].starts_with(['@', '{']) {
                self.parts.report(ProblemKind::Misread, skipped, "this is no attribute's name, so it is dropped");
            }
            return None;
        }
        let name = self.word();
        self.skip_spaces();
        if !self.rest().starts_with('=') {
            return Some(RawAttribute { name, value: None });
        }
        self.at += 1;
        self.skip_spaces();
        let value = match ["\"", "'"].into_iter().find(|quote| self.rest().starts_with(quote)) {
            Some(quote) => {
                self.at += 1;
                let value = self.through(quote);
                self.parts.mark(Kind::Value, Span::new(value.start() - 1, value.end()));
                Span::at(value.start(), self.text[value].strip_suffix(quote).map_or(value.len(), str::len))
            }
            None => self.advance(
                self.rest().find(|end: char| end.is_ascii_whitespace() || end == '>').unwrap_or(self.rest().len()),
            ),
        };
        Some(RawAttribute { name, value: Some(value) })
    }
}
