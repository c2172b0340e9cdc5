//! Finds `{:* … *:}` comments. They nest, and they are found before anything else is.

use crate::Span;

#[derive(Debug, Default)]
pub struct Comments {
    /// The outermost closed comments, in order.
    pub closed: Vec<Span>,
    /// Where each `{:*` with no `*:}` starts, in order.
    pub unclosed: Vec<usize>,
}

pub fn find(text: &str, within: Span) -> Comments {
    let bytes = &text.as_bytes()[..within.end()];
    let mut found = Comments::default();
    let opener = memchr::memmem::Finder::new("{:*");
    let mut at = within.start();
    loop {
        // Outside a comment only an opener matters, and searching for it skips the colon of every BIF.
        let colon = match found.unclosed.is_empty() {
            true => opener.find(&bytes[at..]).map(|offset| at + offset + 1),
            false => memchr::memchr(b':', &bytes[at..]).map(|offset| at + offset),
        };
        let Some(colon) = colon else { return found };
        match (bytes[colon - 1], bytes.get(colon + 1)) {
            (b'{', Some(b'*')) => found.unclosed.push(colon - 1),
            (b'*', Some(b'}')) => {
                if let Some(start) = found.unclosed.pop() {
                    let outside = found.closed.partition_point(|comment| comment.start() < start);
                    found.closed.truncate(outside);
                    found.closed.push(Span::new(start, colon + 2));
                }
            }
            _ => {}
        }
        at = colon + 1;
    }
}

/// The comments directly inside a closed comment.
pub(super) fn nested_in(text: &str, comment: Span) -> Vec<Span> {
    if comment.len() < "{:**:}".len() {
        return Vec::new();
    }
    find(text, Span::new(comment.start() + 3, comment.end() - 3)).closed
}
