//! Text that is put together from parts of a file, and knows where each part stands there.

use std::ops::Range;

use smallvec::{SmallVec, smallvec};

use crate::parts::Word;
use crate::{Span, entities};

#[derive(Clone, Copy, Debug)]
struct Anchor {
    here: usize,
    there: usize,
    /// If the text from here on is not in the file: the length of what all of it stands for.
    replaced_len: Option<usize>,
}

impl Anchor {
    fn runs_on_into(&self, next: &Anchor) -> bool {
        self.replaced_len.is_none() && next.replaced_len.is_none() && self.there + next.here == next.there + self.here
    }
}

#[derive(Clone, Debug, Default)]
pub struct Excerpt {
    text: String,
    anchors: SmallVec<[Anchor; 1]>,
}

impl Excerpt {
    pub fn of(file: &str, span: Span) -> Excerpt {
        Excerpt {
            text: file[span].to_owned(),
            anchors: smallvec![Anchor { here: 0, there: span.start(), replaced_len: None }],
        }
    }

    /// Text that is computed, and counts as written at `offset`.
    pub fn pinned(text: &str, offset: usize) -> Excerpt {
        Excerpt::in_place_of(text, Span::at(offset, 0))
    }

    /// Text that stands for what is written at `span`.
    pub fn in_place_of(text: &str, span: Span) -> Excerpt {
        Excerpt {
            text: text.to_owned(),
            anchors: smallvec![Anchor { here: 0, there: span.start(), replaced_len: Some(span.len()) }],
        }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn whole(&self) -> Range<usize> {
        0..self.text.len()
    }

    fn anchor_index(&self, offset: usize) -> usize {
        self.anchors.partition_point(|anchor| anchor.here <= offset).saturating_sub(1)
    }

    fn locate(&self, offset: usize, anchor: usize) -> usize {
        let moved =
            |anchor: &Anchor| anchor.there + if anchor.replaced_len.is_some() { 0 } else { offset - anchor.here };
        self.anchors.get(anchor).map_or(0, moved)
    }

    /// Where a range of this text stands in the file.
    #[inline]
    pub fn span(&self, range: Range<usize>) -> Span {
        match self.anchors[..] {
            [Anchor { here: 0, there, replaced_len: None }] => Span::at(there + range.start, range.len()),
            _ => self.span_among_anchors(range),
        }
    }

    fn span_among_anchors(&self, range: Range<usize>) -> Span {
        let first = self.anchor_index(range.start);
        let start = self.locate(range.start, first);
        if range.is_empty() {
            return Span::at(start, 0);
        }
        let is_one_piece = self.anchors.get(first + 1).is_none_or(|next| next.here >= range.end);
        let last = if is_one_piece { first } else { self.anchor_index(range.end - 1) };
        let end = self.locate(range.end, last) + self.anchors[last].replaced_len.unwrap_or(0);
        Span::new(start, end.max(start))
    }

    pub fn word(&self, range: Range<usize>) -> Word {
        Word { text: self.text[range.clone()].into(), span: self.span(range) }
    }

    /// The range of `part`, which is a slice of this text.
    pub(crate) fn range_of(&self, part: &str) -> Range<usize> {
        Span::of(part, &self.text).range()
    }

    pub fn push(&mut self, other: &Excerpt, range: Range<usize>) {
        let first = other.anchor_index(range.start);
        let end = range.end.max(range.start + 1);
        for (index, anchor) in other.anchors.iter().enumerate().skip(first).take_while(|(_, anchor)| anchor.here < end)
        {
            let from = anchor.here.max(range.start);
            let new =
                Anchor { here: self.text.len() + from - range.start, there: other.locate(from, index), ..*anchor };
            if !self.anchors.last().is_some_and(|last| last.runs_on_into(&new)) {
                self.anchors.push(new);
            }
        }
        self.text.push_str(&other.text[range]);
    }

    pub fn part(&self, range: Range<usize>) -> Excerpt {
        let mut part = Excerpt::default();
        part.push(self, range);
        part
    }

    /// The edits are in order, and do not overlap.
    pub fn edited<T: AsRef<str>>(&self, edits: impl Iterator<Item = (Range<usize>, T)>) -> Excerpt {
        let (mut edited, mut copied) = (Excerpt::default(), 0);
        for (range, text) in edits {
            edited.push(self, copied..range.start);
            let new = Excerpt::in_place_of(text.as_ref(), self.span(range.clone()));
            edited.push(&new, new.whole());
            copied = range.end;
        }
        edited.push(self, copied..self.text.len());
        edited
    }

    pub fn replaced(&self, old: &str, new: &str) -> Excerpt {
        self.edited(self.text.match_indices(old).map(|(at, _)| (at..at + old.len(), new)))
    }

    pub(crate) fn without_entities(self) -> Excerpt {
        if !self.text.contains('&') {
            return self;
        }
        let entity =
            |(at, _)| entities::read(&self.text[at..]).map(|(character, len)| (at..at + len, character.to_string()));
        self.edited(self.text.match_indices('&').filter_map(entity))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn edited_text_leads_back_to_the_file() {
        let file = "..a &lt; $$ é";
        let excerpt = Excerpt::of(file, Span::new(2, file.len())).without_entities().replaced("$$", "long");
        assert_eq!(excerpt.text(), "a < long é");
        assert_eq!(&file[excerpt.span(9..11)], "é");
        assert_eq!(&file[excerpt.span(5..7)], "$$");
        assert_eq!(&file[excerpt.part(2..11).span(0..9)], "&lt; $$ é");
    }
}
