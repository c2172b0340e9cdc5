//! Writing to the output, with marks where they are needed.

use neutral_syntax::Span;

use super::{Frame, Renderer, Site};
use crate::CallSite;
use crate::fragment::{Fragment, Origin};
use crate::neutral::program::{Block, Form, UnitSource};
use crate::neutral::scope::Code;

impl Code<'_> {
    /// Where a span of the unit's text came from.
    pub(super) fn origin_of(self, span: Span) -> Origin {
        match &self.unit.source {
            UnitSource::File { gaps } => {
                let removed = |count: usize| count.checked_sub(1).map_or(0, |last| gaps[last].1);
                let start = span.start() + removed(gaps.partition_point(|gap| gap.0 <= span.start()));
                let end = span.end() + removed(gaps.partition_point(|gap| gap.0 < span.end()));
                Origin { span: Span::new(start, end.max(start)), ..self.origin }
            }
            UnitSource::Joined(stretches) => {
                let stretch_at = |offset: usize| {
                    let stretch = stretches.get(stretches.partition_point(|(copy, _)| copy.end() <= offset))?;
                    if stretch.0.start() <= offset { Some(stretch) } else { None }
                };
                let Some((copy, origin)) = stretch_at(span.start()) else { return Origin { span, ..self.origin } };
                let start = origin.span.start() + span.start() - copy.start();
                let end = match stretch_at(span.end().saturating_sub(1)) {
                    Some((last, from)) if from.file == origin.file => from.span.start() + span.end() - last.start(),
                    _ => origin.span.end(),
                };
                Origin { span: Span::new(start, end.max(start)), ..*origin }
            }
            UnitSource::Output => {
                let origin_at = |offset| self.unit.content.origin_at(offset);
                match (origin_at(span.start()), origin_at(span.end().saturating_sub(1))) {
                    (Some(first), Some(last)) if first.file == last.file && first.span.start() <= last.span.start() => {
                        Origin { span: Span::new(first.span.start(), last.span.end()), ..first }
                    }
                    (first, _) => first.unwrap_or(self.origin),
                }
            }
        }
    }
}

fn has_delimiters(text: &str) -> bool {
    text.contains("{:") || text.contains(":}")
}

impl<'r> Renderer<'r> {
    #[inline(always)]
    pub(super) fn write_block_text(&mut self, block: &Block, frame: &Frame<'r>, span: Span) {
        if block.form == Form::WithUnclosed { self.write_source(frame, span) } else { self.write_literal(frame, span) }
    }

    #[inline(always)]
    pub(super) fn write_literal(&mut self, frame: &Frame<'r>, span: Span) {
        if span.is_empty() {
        } else if self.engine.records_source_map || !frame.code.unit.content.marks.is_empty() {
            self.write_marked(frame, span, false);
        } else {
            self.out.push(frame.text(span));
        }
    }

    /// Prints template source without running it. A later pass may still run it.
    #[inline(never)]
    pub(super) fn write_source(&mut self, frame: &Frame<'r>, span: Span) {
        if has_delimiters(frame.text(span)) {
            self.write_marked(frame, span, true)
        } else {
            self.write_literal(frame, span)
        }
    }

    #[inline(never)]
    fn write_marked(&mut self, frame: &Frame<'r>, span: Span, is_source: bool) {
        let unit = frame.code.unit;
        let gaps = match &unit.source {
            UnitSource::Output if !unit.content.marks.is_empty() => {
                return self.out.push_slice(&unit.content, span.range());
            }
            UnitSource::Output => &[][..],
            UnitSource::Joined(stretches) => {
                let ends = stretches.iter().flat_map(|(copy, _)| [copy.start(), copy.end()]);
                return self.write_in_runs(frame, span, ends.filter(|&end| end > span.start()), is_source);
            }
            UnitSource::File { gaps } => &gaps[gaps.partition_point(|gap| gap.0 <= span.start())..],
        };
        self.write_in_runs(frame, span, gaps.iter().map(|gap| gap.0), is_source);
    }

    /// One mark for each run between comments, or between files, keeps offsets exact.
    fn write_in_runs(&mut self, frame: &Frame<'r>, span: Span, cuts: impl Iterator<Item = usize>, is_source: bool) {
        let mut from = span.start();
        for to in cuts.take_while(|&cut| cut < span.end()).chain([span.end()]) {
            let (piece, start) = (Span::new(from, to), self.out.len());
            self.out.push(frame.text(piece));
            self.out.mark_from(start, frame.code.origin_of(piece), is_source);
            from = to;
        }
    }

    /// Prints a BIF's result, which is data.
    #[inline]
    pub(super) fn write_result(&mut self, site: &Site<'r>, text: &str) {
        let start = self.out.len();
        self.out.push(text);
        self.attribute(start, &site.frame, site.bif.span);
    }

    /// Prints template source that the BIF made or read, and that a later pass may run.
    pub(super) fn write_as_source(&mut self, text: &str, origin: Origin) {
        let (start, is_source) = (self.out.len(), has_delimiters(text));
        self.out.push(text);
        if is_source || self.engine.records_source_map {
            self.out.mark_from(start, origin, is_source);
        }
    }

    /// Records that the BIF at `span` wrote the output since `start`.
    #[inline]
    pub(super) fn attribute(&mut self, start: usize, frame: &Frame<'r>, span: Span) {
        if self.engine.records_source_map {
            self.out.mark_from(start, frame.code.origin_of(span), false);
        }
    }

    /// Runs `body`, with the BIF as the source map's caller of all that it writes.
    #[inline]
    pub(super) fn crediting<T>(&mut self, site: &Site<'r>, body: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.out.call;
        if self.engine.records_source_map {
            self.out.work += size_of::<CallSite>();
            self.out.call = Some(self.call_sites.len() as u32);
            self.call_sites.push((self.origin(site), outer));
        }
        let result = body(self);
        self.out.call = outer;
        result
    }

    /// Prints output that a definition holds.
    pub(super) fn write_kept(&mut self, site: &Site<'r>, output: &Fragment) {
        self.crediting(site, |renderer| renderer.out.push_again(output));
    }

    pub(super) fn origin(&self, site: &Site<'r>) -> Origin {
        site.frame.code.origin_of(site.bif.span)
    }
}
