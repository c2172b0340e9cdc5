//! The one place where byte offsets meet the protocol's lines and characters.

use neutral_analysis::Source;
use neutral_syntax::Span;
use ropey::Rope;
use tower_lsp_server::ls_types::{Position, Range, TextDocumentContentChangeEvent};

/// What a position's `character` counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Unit {
    Utf8,
    #[default]
    Utf16,
}

impl Unit {
    pub(crate) fn len(self, text: &str) -> u32 {
        (if self == Unit::Utf8 || text.is_ascii() { text.len() } else { text.encode_utf16().count() }) as u32
    }

    /// How many of a line's characters end at or before `column`. A column past the end means the end.
    fn characters_before(self, line: impl Iterator<Item = char>, column: u32) -> impl Iterator<Item = char> {
        let mut used = 0;
        line.take_while(move |&character| {
            used += if self == Unit::Utf8 { character.len_utf8() } else { character.len_utf16() };
            used <= column as usize && character != '\n' && character != '\r'
        })
    }

    pub(crate) fn position(self, source: &Source, offset: usize) -> Position {
        let offset = source.text.floor_char_boundary(offset);
        let number = source.lines().line_of(offset);
        let line = source.lines().line(&source.text, number).unwrap_or_default();
        Position::new(number as u32, self.len(&source.text[line.start()..offset.min(line.end())]))
    }

    pub(crate) fn range(self, source: &Source, span: Span) -> Range {
        Range::new(self.position(source, span.start()), self.position(source, span.end()))
    }

    pub(crate) fn offset(self, source: &Source, position: Position) -> usize {
        let Some(line) = source.lines().line(&source.text, position.line as usize) else { return source.text.len() };
        line.start()
            + self.characters_before(source.text[line].chars(), position.character).map(char::len_utf8).sum::<usize>()
    }

    pub(crate) fn span(self, source: &Source, range: Range) -> Span {
        let (start, end) = (self.offset(source, range.start), self.offset(source, range.end));
        Span::new(start.min(end), start.max(end))
    }

    pub(crate) fn apply(self, rope: &mut Rope, change: &TextDocumentContentChangeEvent) {
        let Some(range) = change.range else { return *rope = Rope::from_str(&change.text) };
        let index = |position: Position| match rope.get_line(position.line as usize) {
            Some(line) => {
                rope.line_to_char(position.line as usize)
                    + self.characters_before(line.chars(), position.character).count()
            }
            None => rope.len_chars(),
        };
        let (start, end) = (index(range.start), index(range.end));
        rope.remove(start.min(end)..start.max(end));
        rope.insert(start.min(end), &change.text);
    }
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;

    const TEXT: &str = "a😀é\r\nb\u{2028}c\rd";

    #[test]
    fn offsets_survive_the_round_trip_in_both_units() {
        let source = Source::new(Path::new("a").into(), TEXT.into(), Default::default());
        assert_eq!(Unit::Utf16.position(&source, 5), Position::new(0, 3));
        assert_eq!(Unit::Utf8.position(&source, TEXT.len()), Position::new(2, 1));
        for unit in [Unit::Utf8, Unit::Utf16] {
            for (offset, _) in TEXT.char_indices().filter(|(_, character)| *character != '\n') {
                assert_eq!(unit.offset(&source, unit.position(&source, offset)), offset);
            }
        }
    }

    #[test]
    fn an_edit_out_of_range_is_moved_to_the_nearest_end() {
        let edited = |start: (u32, u32), end: (u32, u32)| {
            let (mut rope, range) =
                (Rope::from_str(TEXT), Range::new(Position::new(start.0, start.1), Position::new(end.0, end.1)));
            Unit::Utf16.apply(
                &mut rope,
                &TextDocumentContentChangeEvent { range: Some(range), range_length: None, text: "_".into() },
            );
            rope.to_string()
        };
        assert_eq!(edited((0, 3), (0, 99)), "a😀_\r\nb\u{2028}c\rd");
        assert_eq!(edited((0, 2), (1, 2)), "a_c\rd");
        assert_eq!(edited((9, 0), (2, 0)), "a😀é\r\nb\u{2028}c\r_");
    }
}
