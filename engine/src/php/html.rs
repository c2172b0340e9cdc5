//! Escaping for HTML, and taking tags out of it.

use neutral_syntax::entities;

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
        let mut escaped = String::with_capacity(text.len());
        for (at, character) in text.char_indices() {
            match character {
                '<' => escaped.push_str("&lt;"),
                '>' => escaped.push_str("&gt;"),
                '&' if self.again || entities::read(&text[at..]).is_none() => escaped.push_str("&amp;"),
                '"' if self.double_quote => escaped.push_str("&quot;"),
                '\'' => escaped.push_str(self.apostrophe),
                _ => match (self.named && !character.is_ascii()).then(|| entities::name_of(character)).flatten() {
                    Some(name) => escaped.extend(["&", name, ";"]),
                    None => escaped.push(character),
                },
            }
        }
        crate::meter::work(text.len() / 32);
        escaped
    }
}

/// `htmlspecialchars`.
pub(crate) fn escape(text: &[u8]) -> String {
    SPECIAL.apply(&String::from_utf8_lossy(text))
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
