//! Escaping for HTML, and taking tags out of it.

use std::borrow::Cow;

use neutral_syntax::{byte_table, entities};

use super::text::lossy;

/// Which characters are escaped, besides `<`, `>` and `&`.
#[derive(Clone, Copy)]
pub(crate) struct Escaping {
    pub(crate) double_quote: bool,
    /// What an apostrophe becomes.
    pub(crate) apostrophe: &'static str,
    /// Whether all characters that have a name in HTML 4 are.
    pub(crate) named: bool,
    /// Whether the `&` of an entity is.
    pub(crate) again: bool,
}

pub(crate) const SPECIAL: Escaping = Escaping { double_quote: true, apostrophe: "&#039;", named: false, again: true };
pub(crate) const ENTITIES: Escaping = Escaping { named: true, ..SPECIAL };
pub(crate) const XML: Escaping = Escaping { apostrophe: "&apos;", ..SPECIAL };

impl Escaping {
    /// From the `ENT_` constants.
    pub(crate) fn with_flags(self, flags: i64) -> Escaping {
        let apostrophe = if flags & 16 != 0 { XML.apostrophe } else { SPECIAL.apostrophe };
        Escaping { double_quote: flags & 2 != 0, apostrophe: if flags & 1 != 0 { apostrophe } else { "'" }, ..self }
    }

    pub(crate) fn apply(self, text: &str) -> String {
        self.applied(text).into_owned()
    }

    /// The same, with no copy of a text that stays as it is.
    #[inline]
    pub(crate) fn applied(self, text: &str) -> Cow<'_, str> {
        const ROOM_FOR_ENTITIES: usize = 24;
        crate::meter::work(text.len() / 32);
        let (plain, rest) = text.split_at(self.plain_length(text));
        if rest.is_empty() {
            return text.into();
        }
        let mut escaped = String::with_capacity(text.len() + ROOM_FOR_ENTITIES);
        escaped.push_str(plain);
        self.push_rest(rest, &mut escaped);
        escaped.into()
    }

    /// The same, at the end of `escaped`.
    #[inline]
    pub(crate) fn push(self, text: &str, escaped: &mut String) {
        crate::meter::work(text.len() / 32);
        let (plain, rest) = text.split_at(self.plain_length(text));
        escaped.push_str(plain);
        if !rest.is_empty() {
            self.push_rest(rest, escaped);
        }
    }

    /// How many bytes at the start are sure to stay as they are.
    #[inline]
    fn plain_length(self, text: &str) -> usize {
        const IS_MARKUP: [bool; 256] = byte_table!(|byte| matches!(byte, b'<' | b'>' | b'&' | b'"' | b'\''));
        let found = if self.named {
            text.bytes().position(|byte| IS_MARKUP[usize::from(byte)] || !byte.is_ascii())
        } else {
            text.bytes().position(|byte| IS_MARKUP[usize::from(byte)])
        };
        found.unwrap_or(text.len())
    }

    /// `rest` starts with a character that may change.
    fn push_rest(self, mut rest: &str, escaped: &mut String) {
        while let Some(character) = rest.chars().next() {
            match character {
                '<' => escaped.push_str("&lt;"),
                '>' => escaped.push_str("&gt;"),
                '&' if self.again || entities::read(rest).is_none() => escaped.push_str("&amp;"),
                '"' if self.double_quote => escaped.push_str("&quot;"),
                '\'' => escaped.push_str(self.apostrophe),
                _ => match (!character.is_ascii()).then(|| entities::name_of(character)).flatten() {
                    Some(name) => escaped.extend(["&", name, ";"]),
                    None => escaped.push(character),
                },
            }
            rest = &rest[character.len_utf8()..];
            let (plain, after) = rest.split_at(self.plain_length(rest));
            escaped.push_str(plain);
            rest = after;
        }
    }
}

/// `htmlspecialchars`.
pub(crate) fn escape(text: &[u8]) -> String {
    escaped(text).into_owned()
}

/// The same, with no copy of a text that stays as it is.
pub(crate) fn escaped(text: &[u8]) -> Cow<'_, str> {
    match lossy(text) {
        Cow::Borrowed(text) => SPECIAL.applied(text),
        Cow::Owned(text) => SPECIAL.apply(&text).into(),
    }
}

pub(crate) fn nl2br(text: &[u8], tag: &str) -> Vec<u8> {
    let (mut out, mut rest) = (Vec::with_capacity(text.len()), text);
    while let Some(at) = memchr::memchr2(b'\r', b'\n', rest) {
        let end = at + if matches!(rest[at..], [b'\r', b'\n', ..] | [b'\n', b'\r', ..]) { 2 } else { 1 };
        out.extend([&rest[..at], tag.as_bytes(), &rest[at..end]].into_iter().flatten());
        rest = &rest[end..];
    }
    [&out, rest].concat()
}

/// The length of the tag, comment or instruction that `html` starts with. One that never ends takes all.
fn markup_len(html: &[u8]) -> usize {
    let up_to = |end: &[u8]| memchr::memmem::find(&html[2..], end).map_or(html.len(), |at| 2 + at + end.len());
    if html.starts_with(b"<!--") {
        return up_to(b"-->");
    } else if html.starts_with(b"<?") {
        return up_to(b"?>");
    }
    let (mut quote, mut depth) = (None, 0);
    let ends = |&byte: &u8| {
        match (quote, byte) {
            (Some(open), _) if open == byte => quote = None,
            (None, b'"' | b'\'') => quote = Some(byte),
            (None, b'<') => depth += 1,
            (None, b'>') => depth -= 1,
            _ => {}
        }
        depth == 0
    };
    html.iter().position(ends).map_or(html.len(), |at| at + 1)
}

/// `kept` has the tags to leave, in lower case, as in `<b><i>`.
pub(crate) fn strip_tags(html: &[u8], kept: &[u8]) -> Vec<u8> {
    let (mut out, mut rest) = (Vec::with_capacity(html.len()), html);
    while let Some(at) = memchr::memchr(b'<', rest) {
        let is_text = rest.get(at + 1).is_some_and(u8::is_ascii_whitespace);
        let markup = &rest[at..at + if is_text { 1 } else { markup_len(&rest[at..]) }];
        let name = markup[1..].iter().skip_while(|&&byte| byte == b'/').take_while(|byte| byte.is_ascii_alphanumeric());
        let tag: Vec<u8> = b"<".iter().chain(name).chain(b">").map(u8::to_ascii_lowercase).collect();
        crate::meter::work_on_bytes(kept.len());
        out.extend(&rest[..at + if is_text || memchr::memmem::find(kept, &tag).is_some() { markup.len() } else { 0 }]);
        rest = &rest[at + markup.len()..];
    }
    [&out, rest].concat()
}
