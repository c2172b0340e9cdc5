//! The WHATWG tokenizer, as far as structure needs it, in a form that can stop at any byte and be copied at a branch.

use std::borrow::Cow;

use super::attributes::{Attribute, Tag};
use super::report::Fault;
use super::spot::Spot;
use super::{Page, rules, vocabulary};
use crate::base::context::fingerprint;
use crate::base::spelling::{self, HOLE, HOLE_TEXT};
use crate::flow::Text;
use crate::flow::paths::{Paths, Unknown};

/// A longer name or value, put together from pieces, counts as not known.
const LONGEST_JOINED: usize = 200;

#[derive(Clone, Copy, Default, PartialEq)]
enum Mode {
    #[default]
    Text,
    /// In the element of this name, whose content is text.
    RawText(&'static str),
    Comment,
    /// In a doctype, or something else that the next `>` ends.
    Declaration,
    TagOpen,
    TagName,
    BetweenAttributes,
    AfterSlash,
    AttributeName,
    AfterAttributeName,
    BeforeValue,
    Quoted(u8),
    Unquoted,
}

#[derive(Clone, Default, PartialEq)]
pub(super) struct Lexer<'a> {
    mode: Mode,
    /// The tag or the comment that is being read.
    start: Option<Spot<'a>>,
    is_end_tag: bool,
    tag_name: Cow<'a, str>,
    attribute: Option<PartialAttribute<'a>>,
}

#[derive(Clone, PartialEq)]
struct PartialAttribute<'a> {
    spot: Option<Spot<'a>>,
    name: Cow<'a, str>,
    value: Cow<'a, str>,
    /// Stands for what fills the holes of the value. `None` if that is not known.
    filling: Option<u64>,
}

impl<'a> PartialAttribute<'a> {
    fn at(spot: Option<Spot<'a>>) -> PartialAttribute<'a> {
        PartialAttribute { spot, name: Cow::Borrowed(""), value: Cow::Borrowed(""), filling: Some(0) }
    }

    /// Of most values it only matters whether they are blank. Forgetting the rest lets branches meet again.
    fn add_to_value(&mut self, piece: &'a str, is_last: bool) {
        if is_last && self.value.is_empty() {
            self.value = Cow::Borrowed(piece);
        } else if self.is_read_in_full(piece) {
            append(&mut self.value, piece);
        } else if !piece.trim_ascii().is_empty() {
            self.value = Cow::Borrowed(HOLE_TEXT);
        }
    }

    fn is_read_in_full(&self, piece: &str) -> bool {
        match &*self.name {
            "id" | "for" | "list" | "role" | "type" | "tabindex" => true,
            "href" => if self.value.is_empty() { piece } else { &self.value }.starts_with('#'),
            "aria-label" => false,
            name => name.starts_with("aria-"),
        }
    }
}

fn append<'a>(text: &mut Cow<'a, str>, piece: &'a str) {
    if text.is_empty() {
        *text = Cow::Borrowed(piece);
    } else if text.len() + piece.len() > LONGEST_JOINED {
        *text = Cow::Borrowed(HOLE_TEXT);
    } else if !piece.is_empty() && (piece != HOLE_TEXT || !text.ends_with(HOLE)) {
        text.to_mut().push_str(piece);
    }
}

fn append_lower<'a>(name: &mut Cow<'a, str>, piece: &'a str, has_capital: bool) {
    append(name, piece);
    if has_capital {
        name.to_mut().make_ascii_lowercase();
    }
}

/// Where a name that starts at `at` ends, and whether it has a capital letter.
fn end_of_name(bytes: &[u8], mut at: usize, ends_at_equals: bool) -> (usize, bool) {
    let mut has_capital = false;
    while at < bytes.len() {
        match bytes[at] {
            b'a'..=b'z' => {}
            b'A'..=b'Z' => has_capital = true,
            b' ' | b'\t' | b'\n' | b'\r' | 0x0c | b'/' | b'>' | b'<' | b'"' | b'\'' => break,
            b'=' if ends_at_equals => break,
            _ => {}
        }
        at += 1;
    }
    (at, has_capital)
}

/// The name and the end of a tag such as `</p>` at `start`. Half of all tags are so, and they need no state.
fn bare_end_tag(text: &str, start: usize) -> Option<(&str, usize)> {
    let rest =
        text[start..].strip_prefix("</").filter(|rest| rest.starts_with(|first: char| first.is_ascii_lowercase()))?;
    let length = rest.bytes().position(|byte| !byte.is_ascii_lowercase() && !byte.is_ascii_digit())?;
    (rest.as_bytes()[length] == b'>').then(|| (&rest[..length], start + "</>".len() + length))
}

#[inline]
fn find(text: &Text, from: usize, wanted: u8) -> Option<usize> {
    neutral_syntax::find_byte(&text.as_str()[from..], wanted).map(|offset| from + offset)
}

/// Whether a value ends as in `class="tab><a href="/`: its closing quote was meant to open another attribute's value.
fn has_run_on(value: &str, after: &[u8]) -> bool {
    let Some(before) = value.strip_suffix('=') else { return false };
    let Some((_, name)) = before.rsplit_once([' ', '\t', '\n']) else { return false };
    let goes_on =
        !after.starts_with(b"/>") && after.first().is_none_or(|next| !next.is_ascii_whitespace() && *next != b'>');
    goes_on && (vocabulary::is_attribute(name) || name.starts_with("data-") || name.starts_with("aria-"))
}

impl Lexer<'_> {
    pub(super) fn is_between_tags(&self) -> bool {
        self.mode == Mode::Text
    }

    pub(super) fn is_in_raw_text(&self) -> bool {
        matches!(self.mode, Mode::RawText(_))
    }

    pub(super) fn forget_details(&mut self) {
        if self.mode == Mode::TagName {
            self.tag_name = Cow::Borrowed(HOLE_TEXT);
        }
        if let Some(attribute) = &mut self.attribute {
            let hole = Cow::Borrowed(HOLE_TEXT);
            *attribute = PartialAttribute { spot: None, name: hole.clone(), value: hole, filling: None };
        }
    }
}

impl<'a> Page<'a> {
    /// Returns whether the rest of the page can still be read on these paths.
    pub(super) fn read_text(&mut self, lexer: &mut Lexer<'a>, paths: Paths, text: &'a Text) -> bool {
        let length = text.as_str().len();
        let mut at = 0;
        while at < length {
            let next = match lexer.mode {
                Mode::Text => Some(self.read_between_tags(lexer, paths, text, at)),
                Mode::RawText(_) | Mode::Comment | Mode::Declaration => Some(skip_text(lexer, text, at)),
                Mode::TagOpen | Mode::TagName => Some(self.read_tag_name(lexer, paths, text, at)),
                Mode::BeforeValue | Mode::Quoted(_) | Mode::Unquoted => self.read_value(lexer, paths, text, at),
                _ => self.read_in_tag(lexer, paths, text, at),
            };
            let Some(next) = next else {
                self.drop_attributes(paths);
                return false;
            };
            at = next;
        }
        true
    }

    fn read_between_tags(&mut self, lexer: &mut Lexer<'a>, paths: Paths, text: &'a Text, at: usize) -> usize {
        let bytes = text.as_str().as_bytes();
        let end = find(text, at, b'<').unwrap_or(bytes.len());
        if end > at && self.tree.minds_text() {
            self.words(Spot::new(text, at, end), paths);
        }
        if end == bytes.len() {
            return end;
        }
        if let Some((name, after)) = bare_end_tag(text.as_str(), end) {
            self.end_tag(name.into(), vocabulary::traits_of(name), Spot::new(text, end, after), paths);
            return after;
        }
        lexer.start = Some(Spot::new(text, end, end + 1));
        lexer.mode = Mode::TagOpen;
        end + 1
    }

    fn read_tag_name(&mut self, lexer: &mut Lexer<'a>, paths: Paths, text: &'a Text, at: usize) -> usize {
        let bytes = text.as_str().as_bytes();
        if lexer.mode == Mode::TagOpen {
            match bytes[at] {
                b'a'..=b'z' | b'A'..=b'Z' => lexer.mode = Mode::TagName,
                b'/' if !lexer.is_end_tag => {
                    lexer.is_end_tag = true;
                    lexer.start = lexer.start.map(|start| start.up_to(text, at + 1));
                    return at + 1;
                }
                b'!' if bytes[at..].starts_with(b"!--") => {
                    lexer.mode = Mode::Comment;
                    lexer.start = lexer.start.map(|start| start.up_to(text, at + 3));
                    // The dashes that open it can also close it.
                    return at + 1;
                }
                byte if byte == b'!' || byte == b'?' || lexer.is_end_tag => {
                    self.is_xml |= bytes[at..].starts_with(b"?xml") && !self.tree.has_seen_tags();
                    *lexer = Lexer { mode: Mode::Declaration, ..Lexer::default() };
                    return at;
                }
                _ => {
                    self.note_name(paths);
                    *lexer = Lexer::default();
                    return at;
                }
            }
        }
        let (end, has_capital) = end_of_name(bytes, at, false);
        append_lower(&mut lexer.tag_name, &text.as_str()[at..end], has_capital);
        lexer.start = lexer.start.map(|start| start.up_to(text, end));
        if end < bytes.len() {
            lexer.mode = Mode::BetweenAttributes;
        }
        end
    }

    fn read_in_tag(&mut self, lexer: &mut Lexer<'a>, paths: Paths, text: &'a Text, at: usize) -> Option<usize> {
        let bytes = text.as_str().as_bytes();
        match bytes[at] {
            b' ' | b'\t' | b'\n' | b'\r' | 0x0c => {
                lexer.mode = if lexer.attribute.is_some() { Mode::AfterAttributeName } else { Mode::BetweenAttributes };
            }
            b'/' => {
                self.end_attribute(lexer, paths);
                lexer.mode = Mode::AfterSlash;
            }
            b'>' => {
                self.end_attribute(lexer, paths);
                self.end_tag_token(lexer, paths, Spot::new(text, at, at + 1), text, at + 1);
            }
            b'=' if lexer.attribute.is_some() => lexer.mode = Mode::BeforeValue,
            b'<' => {
                self.malformed(lexer, lexer.start, paths, "this tag has no `>` before the next `<`", "add it");
                return None;
            }
            b'"' | b'\'' => {
                let problem = "this quote stands where an attribute's name should";
                let advice = "add the `=` or the quote that is missing before it, or remove it";
                self.malformed(lexer, Some(Spot::new(text, at, at + 1)), paths, problem, advice);
                return None;
            }
            first => {
                if lexer.mode != Mode::AttributeName {
                    self.end_attribute(lexer, paths);
                }
                let (end, has_capital) = end_of_name(bytes, at + usize::from(first == b'='), true);
                let attribute =
                    lexer.attribute.get_or_insert_with(|| PartialAttribute::at(Some(Spot::new(text, at, end))));
                append_lower(&mut attribute.name, &text.as_str()[at..end], has_capital);
                lexer.mode = Mode::AttributeName;
                return Some(end);
            }
        }
        Some(at + 1)
    }

    fn read_value(&mut self, lexer: &mut Lexer<'a>, paths: Paths, text: &'a Text, at: usize) -> Option<usize> {
        let bytes = text.as_str().as_bytes();
        let found = match (lexer.mode, bytes[at]) {
            (Mode::Quoted(quote), _) => find(text, at, quote),
            (Mode::BeforeValue, quote @ (b'"' | b'\'')) => {
                lexer.mode = Mode::Quoted(quote);
                return Some(at + 1);
            }
            (Mode::BeforeValue, space) if space.is_ascii_whitespace() => return Some(at + 1),
            _ => {
                lexer.mode = Mode::Unquoted;
                (at..bytes.len()).find(|&end| bytes[end].is_ascii_whitespace() || bytes[end] == b'>')
            }
        };
        let piece = &text.as_str()[at..found.unwrap_or(bytes.len())];
        let attribute = lexer.attribute.get_or_insert_with(|| PartialAttribute::at(None));
        attribute.add_to_value(piece, found.is_some());
        let Some(end) = found else { return Some(bytes.len()) };

        let is_quoted = lexer.mode != Mode::Unquoted;
        if is_quoted && has_run_on(piece, &bytes[end + 1..]) {
            self.unclosed_quote(lexer, paths);
            return None;
        }
        if !is_quoted && piece.ends_with('"') && piece.matches('"').count() == 1 {
            let spot = attribute.spot;
            self.malformed(lexer, spot, paths, "this attribute's value has no opening quote", "add it");
        }
        self.end_attribute(lexer, paths);
        lexer.mode = Mode::BetweenAttributes;
        Some(end + usize::from(is_quoted))
    }

    pub(super) fn read_unknown(&mut self, lexer: &mut Lexer<'a>, paths: Paths, unknown: Unknown) {
        match lexer.mode {
            Mode::Text => self.unknown_content(paths, unknown.content),
            Mode::RawText(_) | Mode::Comment | Mode::Declaration => {}
            Mode::TagOpen | Mode::TagName => {
                lexer.mode = Mode::TagName;
                append(&mut lexer.tag_name, HOLE_TEXT);
            }
            Mode::BeforeValue | Mode::Quoted(_) | Mode::Unquoted => {
                if lexer.mode == Mode::BeforeValue {
                    lexer.mode = Mode::Unquoted;
                }
                let attribute = lexer.attribute.get_or_insert_with(|| PartialAttribute::at(None));
                attribute.add_to_value(HOLE_TEXT, false);
                let known = attribute.filling.zip(unknown.identity).filter(|_| attribute.name == "id");
                attribute.filling = known.map(fingerprint);
            }
            _ => {
                if lexer.mode != Mode::AttributeName {
                    self.end_attribute(lexer, paths);
                }
                lexer.mode = Mode::AttributeName;
                let attribute = lexer.attribute.get_or_insert_with(|| PartialAttribute::at(None));
                *attribute = PartialAttribute { name: Cow::Borrowed(HOLE_TEXT), ..PartialAttribute::at(None) };
            }
        }
    }

    fn end_attribute(&mut self, lexer: &mut Lexer<'a>, paths: Paths) {
        let Some(PartialAttribute { spot, name, value, filling }) = lexer.attribute.take() else { return };
        if let Some(spot) = spot.or(lexer.start).filter(|_| !lexer.is_end_tag) {
            self.add_attribute(Attribute { spot, name, value, filling, paths });
        }
    }

    /// `closer` is the `>`, which ends at `end` of `text`.
    fn end_tag_token(&mut self, lexer: &mut Lexer<'a>, paths: Paths, closer: Spot<'a>, text: &'a Text, end: usize) {
        let Lexer { mode, start, is_end_tag, tag_name: name, .. } = std::mem::take(lexer);
        let spot = start.unwrap_or(closer);
        let traits = vocabulary::traits_of(&name);
        if is_end_tag {
            return self.end_tag(name, traits, spot.up_to(text, end), paths);
        }
        let has_slash = mode == Mode::AfterSlash;
        let slash = (has_slash && text.as_str()[..end].ends_with("/>")).then(|| Spot::new(text, end - 2, end));
        let mut attributes = std::mem::take(&mut self.attributes);
        let tag = Tag { name, traits, spot, paths, has_slash, slash, attributes: &attributes };
        if let Some(element) = self.start_tag(&tag) {
            lexer.mode = Mode::RawText(element);
        }
        std::mem::swap(&mut self.attributes, &mut attributes);
        self.drop_attributes(paths);
    }

    /// Returns whether the page ends between tags on these paths.
    pub(super) fn end_of_page(&mut self, lexer: &Lexer<'a>, paths: Paths) -> bool {
        match lexer.mode {
            Mode::Text | Mode::RawText(_) | Mode::Declaration | Mode::TagOpen => return true,
            // What follows may end it.
            _ if self.extent == super::Extent::Part => {}
            Mode::Comment => self.malformed(lexer, lexer.start, paths, "this comment never ends", "add `-->`"),
            Mode::Quoted(_) => self.unclosed_quote(lexer, paths),
            _ => self.malformed(lexer, lexer.start, paths, "this tag never ends", "add `>`"),
        }
        false
    }

    fn unclosed_quote(&mut self, lexer: &Lexer<'a>, paths: Paths) {
        let spot = lexer.attribute.as_ref().and_then(|attribute| attribute.spot).or(lexer.start);
        let problem = "this attribute's quote is not closed, so its value swallows the markup after it";
        self.malformed(lexer, spot, paths, problem, "add the closing quote");
    }

    fn malformed(&mut self, lexer: &Lexer<'a>, spot: Option<Spot<'a>>, paths: Paths, problem: &str, advice: &str) {
        // What looks like a computed tag may be a comparison.
        let Some((spot, start)) = spot.zip(lexer.start).filter(|_| !spelling::is_computed(&lexer.tag_name)) else {
            return;
        };
        let fault = Fault::new(&rules::MALFORMED_TAG, spot, paths, format!("{problem}; {advice}"));
        self.add(if spot == start { fault } else { fault.with(start, "the tag starts here") });
    }
}

/// Moves over text in which tags mean nothing.
fn skip_text<'a>(lexer: &mut Lexer<'a>, text: &'a Text, at: usize) -> usize {
    let rest = &text.as_str()[at..];
    let end = match lexer.mode {
        Mode::RawText(element) => {
            let is_end_tag = |&(start, _): &(usize, &str)| {
                let after = &rest.as_bytes()[start + 2..];
                let has_name =
                    after.get(..element.len()).is_some_and(|name| name.eq_ignore_ascii_case(element.as_bytes()));
                has_name
                    && after.get(element.len()).is_none_or(|next| next.is_ascii_whitespace() || b"/>".contains(next))
            };
            rest.match_indices("</").find(is_end_tag).map(|(start, _)| start)
        }
        Mode::Comment => {
            let ends_comment = |&(end, _): &(usize, &str)| rest[..end].ends_with("--") || rest[..end].ends_with("--!");
            rest.match_indices('>').find(ends_comment).map(|(end, _)| end + 1)
        }
        _ => rest.find('>').map(|end| end + 1),
    };
    if end.is_some() {
        *lexer = Lexer::default();
    }
    at + end.unwrap_or(rest.len())
}
