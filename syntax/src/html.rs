//! A short cut over ordinary HTML tags, which leaves only the unusual ones to a full tokenizer.

/// The content of these is not markup.
const RAW_TEXT_ELEMENTS: [&str; 11] = [
    "script",
    "style",
    "title",
    "textarea",
    "iframe",
    "noscript",
    "noembed",
    "noframe",
    "noframes",
    "plaintext",
    "xmp",
];

/// The length of the start or end tag that `html` begins with, if every tokenizer ends it there and then reads markup.
pub fn plain_tag_len(html: &[u8]) -> Option<usize> {
    let is_name = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'-';
    let name_start = if html.starts_with(b"</") { 2 } else { 1 };
    html.get(name_start).filter(|first| html[0] == b'<' && first.is_ascii_alphabetic())?;
    let mut at = name_start + html[name_start..].iter().position(|byte| !is_name(byte))?;
    let name = &html[name_start..at];
    let is_raw =
        name.len() >= "xmp".len() && RAW_TEXT_ELEMENTS.iter().any(|raw| name.eq_ignore_ascii_case(raw.as_bytes()));
    if is_raw || !matches!(html[at], b'>' | b'/' | b' ' | b'\n' | b'\r' | b'\t') {
        return None;
    }
    loop {
        match *html.get(at)? {
            b'>' => return Some(at + 1),
            b'=' => {
                let quote = html.get(at + 1).filter(|quote| matches!(quote, b'"' | b'\'') && is_name(&html[at - 1]))?;
                at += 3 + memchr::memchr(*quote, &html[at + 2..])?;
            }
            _ => at += 1,
        }
    }
}

/// What is left of `html` from the first `<` that starts no plain tag.
pub fn skip_plain_markup(mut html: &str) -> &str {
    while let Some(start) = crate::find_byte(html, b'<') {
        let Some(length) = plain_tag_len(&html.as_bytes()[start..]) else { return &html[start..] };
        html = &html[start + length..];
    }
    ""
}
