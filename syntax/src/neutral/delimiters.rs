//! Finds each `{:` and `:}` outside comments, and pairs them.

use crate::Span;

#[derive(Clone, Copy, Debug)]
pub(super) enum Delimiter {
    Open(usize),
    Close(usize),
    Comment(Span),
    /// A `{:*` that is never closed. It hides every later `:}` from the BIFs that are open.
    OpenComment,
}

/// A BIF or comment, before its head is read. Pairs are listed in the order in which they start.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pair {
    pub(super) start: usize,
    /// `None` while it lacks its `:}`.
    pub(super) end: Option<usize>,
    pub(super) is_comment: bool,
}

pub(super) fn scan(text: &str, within: Span, comments: &[Span], open_comments: &[usize]) -> Vec<Delimiter> {
    let bytes = text.as_bytes();
    let mut delimiters = Vec::with_capacity(within.len() / 16);
    let mut from = within.start();
    for comment in comments.iter().map(Some).chain([None]) {
        let to = comment.map_or(within.end(), |comment| comment.start());
        for colon in memchr::memchr_iter(b':', &bytes[from..to]).map(|offset| from + offset) {
            if colon > from && bytes[colon - 1] == b'{' {
                let is_comment = open_comments.binary_search(&(colon - 1)).is_ok();
                delimiters.push(if is_comment { Delimiter::OpenComment } else { Delimiter::Open(colon - 1) });
            } else if colon + 1 < to && bytes[colon + 1] == b'}' {
                delimiters.push(Delimiter::Close(colon));
            }
        }
        if let Some(&comment) = comment {
            delimiters.push(Delimiter::Comment(comment));
            from = comment.end();
        }
    }
    delimiters
}

/// Gives each `:}` to the nearest open `{:` that is not in `left_open`. Also returns where stray ones are.
pub(super) fn pair(delimiters: &[Delimiter], left_open: &[usize]) -> (Vec<Pair>, Vec<usize>) {
    let mut pairs: Vec<Pair> = Vec::with_capacity(delimiters.len() / 2 + 1);
    let mut open = Vec::new();
    let mut strays = Vec::new();
    for delimiter in delimiters {
        match *delimiter {
            Delimiter::Open(start) => {
                if !left_open.contains(&start) {
                    open.push(pairs.len());
                }
                pairs.push(Pair { start, end: None, is_comment: false });
            }
            Delimiter::Close(at) => match open.pop() {
                Some(index) => pairs[index].end = Some(at + 2),
                None => strays.push(at),
            },
            Delimiter::OpenComment => open.clear(),
            Delimiter::Comment(span) => {
                pairs.push(Pair { start: span.start(), end: Some(span.end()), is_comment: true });
            }
        }
    }
    (pairs, strays)
}
