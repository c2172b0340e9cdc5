use std::ops::{Index, Range};

/// A range of bytes in one text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    start: u32,
    end: u32,
}

impl Span {
    #[inline]
    pub fn new(start: usize, end: usize) -> Span {
        debug_assert!(start <= end && end <= u32::MAX as usize, "bad span {start}..{end}");
        Span { start: start as u32, end: end as u32 }
    }

    #[inline]
    pub fn at(start: usize, len: usize) -> Span {
        Span::new(start, start + len)
    }

    /// Where `part`, which must be a slice of `text`, lies in it.
    #[inline]
    pub fn of(part: &str, text: &str) -> Span {
        Span::at(part.as_ptr().addr() - text.as_ptr().addr(), part.len())
    }

    #[inline]
    pub fn start(self) -> usize {
        self.start as usize
    }

    #[inline]
    pub fn end(self) -> usize {
        self.end as usize
    }

    #[inline]
    pub fn len(self) -> usize {
        self.end() - self.start()
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.start == self.end
    }

    /// The empty span at its end.
    pub(crate) fn end_point(self) -> Span {
        Span::at(self.end(), 0)
    }

    #[inline]
    pub fn range(self) -> Range<usize> {
        self.start()..self.end()
    }

    /// Whether a cursor at `offset` is inside the span or at either end.
    #[inline]
    pub fn touches(self, offset: usize) -> bool {
        self.start() <= offset && offset <= self.end()
    }

    /// Whether they overlap, or one ends where the other starts.
    #[inline]
    pub fn meets(self, other: Span) -> bool {
        self.start <= other.end && other.start <= self.end
    }

    #[inline]
    pub fn covers(self, other: Span) -> bool {
        self.start <= other.start && other.end <= self.end
    }

    /// The span without the whitespace at its ends.
    #[inline]
    pub fn trim(self, text: &str) -> Span {
        // Quicker than decoding, and it nearly always leaves nothing more to trim.
        let rest = text.as_bytes()[self.range()].trim_ascii_start();
        let inside = rest.trim_ascii_end();
        if inside.first().is_none_or(u8::is_ascii_graphic) && inside.last().is_none_or(u8::is_ascii_graphic) {
            return Span::at(self.end() - rest.len(), inside.len());
        }
        self.trim_any_whitespace(text)
    }

    #[cold]
    fn trim_any_whitespace(self, text: &str) -> Span {
        let rest = text[self].trim_start();
        Span::at(self.end() - rest.len(), rest.trim_end().len())
    }

    /// The runs of the span that whitespace separates.
    #[inline]
    pub fn words(self, text: &str) -> impl Iterator<Item = Span> {
        let mut rest = self.trim(text);
        std::iter::from_fn(move || {
            if rest.is_empty() {
                return None;
            }
            let bytes = &text.as_bytes()[rest.range()];
            let len = bytes.iter().position(|byte| !byte.is_ascii_graphic()).unwrap_or(bytes.len());
            let word;
            (word, rest) = match bytes[len..] {
                [] => (rest, rest.end_point()),
                [b' ', b'!'..=b'~', ..] => (Span::at(rest.start(), len), Span::new(rest.start() + len + 1, rest.end())),
                _ => rest.split_at_any_whitespace(text),
            };
            Some(word)
        })
    }

    #[cold]
    fn split_at_any_whitespace(self, text: &str) -> (Span, Span) {
        let word = Span::at(self.start(), text[self].find(char::is_whitespace).unwrap_or(self.len()));
        (word, Span::new(word.end(), self.end()).trim(text))
    }
}

impl Index<Span> for str {
    type Output = str;

    #[inline]
    fn index(&self, span: Span) -> &str {
        &self[span.range()]
    }
}

impl From<rowan::TextRange> for Span {
    fn from(range: rowan::TextRange) -> Span {
        Span { start: range.start().into(), end: range.end().into() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whitespace_is_what_it_is_to_a_string() {
        for text in crate::testing::all_texts(&["a", "é", " ", "\n", "\u{b}", "\u{a0}", "\0"], 5) {
            let whole = Span::new(0, text.len());
            assert_eq!(whole.trim(&text), Span::of(text.trim_start().trim_end(), &text), "{text:?}");
            assert!(whole.words(&text).eq(text.split_whitespace().map(|word| Span::of(word, &text))), "{text:?}");
        }
    }
}
