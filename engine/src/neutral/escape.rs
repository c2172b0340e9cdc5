//! HTML escaping. An entity that escaping itself makes is not escaped again, unless a bare `&` stands
//! before it with no `;` in between: production reads all of that as one unknown entity.

use std::ops::Range;

const ENTITIES: [(u8, &str); 8] = [
    (b'&', "&amp;"),
    (b'<', "&lt;"),
    (b'>', "&gt;"),
    (b'"', "&quot;"),
    (b'\'', "&#x27;"),
    (b'/', "&#x2F;"),
    (b'{', "&#123;"),
    (b'}', "&#125;"),
];

/// For each byte, its place in `ENTITIES`, or a number past the end.
const ENTITY_OF: [u8; 256] = {
    let mut table = [u8::MAX; 256];
    let mut index = 0;
    while index < ENTITIES.len() {
        table[ENTITIES[index].0 as usize] = index as u8;
        index += 1;
    }
    table
};

type Edit = (Range<usize>, &'static str);

fn entities(text: &str, count: usize) -> impl Iterator<Item = Edit> {
    let entities = &ENTITIES[..count];
    let mut is_in_unknown = false;
    text.bytes().enumerate().filter_map(move |(at, byte)| {
        is_in_unknown &= byte != b';';
        let (_, entity) = entities.get(ENTITY_OF[byte as usize] as usize)?;
        let is_escaped =
            byte == b'&' && !is_in_unknown && entities.iter().any(|(_, entity)| text[at..].starts_with(entity));
        is_in_unknown |= byte == b'&' && !is_escaped;
        (!is_escaped).then_some((at..at + 1, *entity))
    })
}

/// Markup characters and braces, as for variables.
pub(super) fn html(text: &str) -> impl Iterator<Item = Edit> {
    entities(text, ENTITIES.len())
}

/// Markup characters only, as for the flags of `code`.
pub(super) fn tags(text: &str) -> impl Iterator<Item = Edit> {
    entities(text, ENTITIES.len() - 2)
}

/// The brace of each `{:` and `:}`.
pub(super) fn delimiters(text: &str) -> impl Iterator<Item = Edit> {
    let bytes = text.as_bytes();
    memchr::memchr2_iter(b'{', b'}', bytes).filter_map(move |at| match bytes[at] {
        b'{' if bytes.get(at + 1) == Some(&b':') => Some((at..at + 1, "&#123;")),
        b'}' if at > 0 && bytes[at - 1] == b':' => Some((at..at + 1, "&#125;")),
        _ => None,
    })
}

/// A quick test that most values fail. Short ones are not worth a call to `memchr`.
#[inline]
pub(super) fn has_braces(text: &str) -> bool {
    match text.len() {
        0..16 => text.bytes().any(|byte| byte == b'{' || byte == b'}'),
        _ => memchr::memchr2(b'{', b'}', text.as_bytes()).is_some(),
    }
}

/// Undoes [`html`].
pub(super) fn undo(text: &str) -> impl Iterator<Item = Edit> {
    const PLAIN: &str = "&<>\"'/{}";
    memchr::memchr_iter(b'&', text.as_bytes()).filter_map(move |at| {
        let index = ENTITIES.iter().position(|(_, entity)| text[at..].starts_with(entity))?;
        Some((at..at + ENTITIES[index].1.len(), &PLAIN[index..=index]))
    })
}

pub(super) fn write(text: &str, edits: impl Iterator<Item = Edit>, mut write: impl FnMut(&str)) {
    let mut copied = 0;
    for (range, replacement) in edits {
        write(&text[copied..range.start]);
        write(replacement);
        copied = range.end;
    }
    write(&text[copied..]);
}

pub(super) fn apply(text: &str, edits: impl Iterator<Item = Edit>) -> String {
    let mut edited = String::with_capacity(text.len());
    write(text, edits, |piece| edited.push_str(piece));
    edited
}

/// What the flag `safe` prints.
pub(super) fn safe(text: &str) -> String {
    let text = apply(text, tags(text));
    apply(&text, delimiters(&text))
}
