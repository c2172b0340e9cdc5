//! Output text that remembers where its parts came from, through trimming, moving and replacing.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use neutral_syntax::Span;

use crate::files::display_path;
use crate::{CallSite, Mapping};

/// Making one edit takes as long as copying this many bytes.
const EDIT_BYTES: usize = 32;

/// A span of one of the files of a render.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Origin {
    pub(crate) file: u32,
    pub(crate) span: Span,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Mark {
    pub(crate) span: Span,
    pub(crate) origin: Origin,
    /// Template source that was printed without being run. Only such text can be run later; data never is.
    pub(crate) is_source: bool,
    /// The call that was running, as the renderer numbers them.
    pub(crate) call: Option<u32>,
}

impl Mark {
    /// The part of the mark inside `range`, which must overlap it, moved so that `range` starts at `to`.
    fn clip(self, range: &Range<usize>, to: usize) -> Mark {
        let (start, end) = (self.span.start().max(range.start), self.span.end().min(range.end));
        let mut origin = self.origin;
        if origin.span.len() == self.span.len() {
            origin.span = Span::at(origin.span.start() + start - self.span.start(), end - start);
        }
        Mark { span: Span::at(to + start - range.start, end - start), origin, ..self }
    }
}

/// Most renders make no marks, and then this is a plain `String`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Fragment {
    pub(crate) text: String,
    /// In order, and not overlapping.
    pub(crate) marks: Vec<Mark>,
    /// The bytes written or moved so far, including those that were later removed.
    pub(crate) work: usize,
    /// What new marks get.
    pub(crate) call: Option<u32>,
}

impl Fragment {
    pub(crate) fn plain(text: String) -> Fragment {
        Fragment { text, ..Fragment::default() }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.text.len()
    }

    #[inline]
    pub(crate) fn push(&mut self, text: &str) {
        self.work += text.len();
        self.text.push_str(text);
    }

    /// Marks what was written since `start`.
    pub(crate) fn mark_from(&mut self, start: usize, origin: Origin, is_source: bool) {
        if start < self.len() {
            self.work += size_of::<Mark>();
            self.marks.push(Mark { span: Span::new(start, self.len()), origin, is_source, call: self.call });
        }
    }

    fn marks_in(&self, range: &Range<usize>) -> &[Mark] {
        if range.is_empty() {
            return &[];
        }
        let rest = &self.marks[self.marks.partition_point(|mark| mark.span.end() <= range.start)..];
        &rest[..rest.partition_point(|mark| mark.span.start() < range.end)]
    }

    pub(crate) fn origin_at(&self, offset: usize) -> Option<Origin> {
        let range = offset..offset + 1;
        self.marks_in(&range).first().map(|mark| mark.clip(&range, 0).origin)
    }

    pub(crate) fn push_slice(&mut self, other: &Fragment, range: Range<usize>) {
        if !other.marks.is_empty() {
            let (marks, to) = (other.marks_in(&range), self.len());
            self.work += size_of_val(marks);
            self.marks.extend(marks.iter().map(|mark| mark.clip(&range, to)));
        }
        self.push(&other.text[range]);
    }

    pub(crate) fn push_all(&mut self, other: &Fragment) {
        self.push_slice(other, 0..other.len());
    }

    /// Appends text that was made earlier, as the output of the running call.
    pub(crate) fn push_again(&mut self, other: &Fragment) {
        let first = self.marks.len();
        self.push_all(other);
        self.marks[first..].iter_mut().for_each(|mark| mark.call = self.call);
    }

    /// Appends `other` with some ranges, which are in order, replaced. The replacements are never source.
    pub(crate) fn push_edited<'a>(&mut self, other: &Fragment, edits: impl Iterator<Item = (Range<usize>, &'a str)>) {
        let mut copied = 0;
        for (range, replacement) in edits {
            self.push_slice(other, copied..range.start);
            let start = self.len();
            self.push(replacement);
            if let Some(origin) = other.origin_at(range.start) {
                self.mark_from(start, origin, false);
            }
            copied = range.end;
            self.work += EDIT_BYTES;
        }
        self.push_slice(other, copied..other.len());
    }

    /// A copy with some ranges removed.
    pub(crate) fn without(&self, ranges: impl Iterator<Item = Range<usize>>) -> Fragment {
        let mut rest = Fragment { text: String::with_capacity(self.len()), work: self.work, ..Fragment::default() };
        rest.push_edited(self, ranges.map(|range| (range, "")));
        rest
    }

    pub(crate) fn copy_from(&self, start: usize) -> Fragment {
        let mut copy = Fragment::default();
        copy.push_slice(self, start..self.len());
        copy
    }

    pub(crate) fn split_off(&mut self, start: usize) -> Fragment {
        let tail = self.copy_from(start);
        self.keep(start, start..start);
        tail
    }

    pub(crate) fn insert(&mut self, at: usize, other: &Fragment) {
        if self.marks.is_empty() && other.marks.is_empty() {
            self.work += other.len() + self.len() - at;
            return self.text.insert_str(at, &other.text);
        }
        let tail = self.split_off(at);
        self.push_all(other);
        self.push_all(&tail);
    }

    /// `paths` are the files that origins refer to, and `call_sites` the calls that marks do.
    pub(crate) fn source_map<'a>(
        &self,
        paths: impl Iterator<Item = &'a Path>,
        call_sites: &[(Origin, Option<u32>)],
    ) -> Vec<Mapping> {
        let paths: Vec<Arc<Path>> = paths.map(|path| display_path(path).into()).collect();
        let mut sites: Vec<Arc<CallSite>> = Vec::with_capacity(call_sites.len());
        for &(Origin { file, span }, outer) in call_sites {
            let caller = outer.map(|outer| sites[outer as usize].clone());
            sites.push(Arc::new(CallSite { path: paths[file as usize].clone(), source: span.range(), caller }));
        }
        let mappings = self.marks.iter().map(|mark| Mapping {
            output: mark.span.range(),
            path: paths[mark.origin.file as usize].clone(),
            source: mark.origin.span.range(),
            caller: mark.call.map(|call| sites[call as usize].clone()),
        });
        mappings.collect()
    }

    /// Trims what was written since `start`.
    #[inline(always)]
    pub(crate) fn trim_from(&mut self, start: usize) {
        let is_solid = |byte: &u8| (0x21..0x80).contains(byte);
        match &self.text.as_bytes()[start..] {
            [] => {}
            [only] if is_solid(only) => {}
            [first, .., last] if is_solid(first) && is_solid(last) => {}
            _ => self.trim_whitespace_from(start),
        }
    }

    #[inline(never)]
    fn trim_whitespace_from(&mut self, start: usize) {
        self.keep(start, Span::new(start, self.len()).trim(&self.text).range());
    }

    /// Of what was written since `start`, keeps only `kept`.
    fn keep(&mut self, start: usize, kept: Range<usize>) {
        let is_moved = kept.start > start && !kept.is_empty();
        let end = if kept.is_empty() { start } else { kept.end };
        self.text.truncate(end);
        while self.marks.pop_if(|mark| mark.span.start() >= end).is_some() {}
        if let Some(last) = self.marks.last_mut() {
            *last = last.clip(&(0..end), 0);
        }
        if is_moved {
            self.work += kept.len() / 8;
            self.text.drain(start..kept.start);
            let moved = self.marks.split_off(self.marks.partition_point(|mark| mark.span.start() < start));
            self.work += moved.len();
            self.marks
                .extend(moved.iter().filter(|mark| mark.span.end() > kept.start).map(|mark| mark.clip(&kept, start)));
        }
    }
}
