use crate::Span;

/// A position as people count it: lines and characters, from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LineColumn {
    pub line: usize,
    pub column: usize,
}

/// Where the lines of a text start. `\n`, `\r\n` and a lone `\r` each end a line, as in editors.
#[derive(Clone, Debug)]
pub struct LineIndex {
    starts: Vec<u32>,
    /// The characters before each multiple of `STRIDE` bytes, so that columns are cheap on very long lines.
    characters: Vec<u32>,
}

const STRIDE: usize = 1024;

impl LineIndex {
    pub fn new(text: &str) -> LineIndex {
        let bytes = text.as_bytes();
        let ends = memchr::memchr2_iter(b'\n', b'\r', bytes).filter(|&at| !bytes[at..].starts_with(b"\r\n"));
        let starts = std::iter::once(0).chain(ends.map(|at| at as u32 + 1)).collect();
        let mut characters = vec![0];
        for chunk in bytes.chunks(STRIDE) {
            characters.push(characters[characters.len() - 1] + count_characters(chunk) as u32);
        }
        LineIndex { starts, characters }
    }

    /// The line that holds `offset`, counted from 0.
    pub fn line_of(&self, offset: usize) -> usize {
        self.starts.partition_point(|&start| start as usize <= offset) - 1
    }

    /// A line without its line ending, or `None` past the last one.
    pub fn line(&self, text: &str, line: usize) -> Option<Span> {
        let start = *self.starts.get(line)? as usize;
        let end = self.starts.get(line + 1).map_or(text.len(), |&next| next as usize);
        Some(Span::at(start, text[start..end].trim_end_matches(['\r', '\n']).len()))
    }

    pub fn position(&self, text: &str, offset: usize) -> LineColumn {
        let offset = offset.min(text.len());
        let line = self.line_of(offset);
        let before = |offset: usize| {
            self.characters[offset / STRIDE] as usize
                + count_characters(&text.as_bytes()[offset / STRIDE * STRIDE..offset])
        };
        LineColumn { line: line + 1, column: before(offset) - before(self.starts[line] as usize) + 1 }
    }
}

fn count_characters(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte & 0xC0 != 0x80).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_characters_and_every_line_ending() {
        let text = "é😀x\r\nb\rc\nd";
        let index = LineIndex::new(text);
        let at = |needle: char| {
            let LineColumn { line, column } = index.position(text, text.find(needle).unwrap());
            (line, column)
        };
        assert_eq!([at('x'), at('b'), at('c'), at('d')], [(1, 3), (2, 1), (3, 1), (4, 1)]);
        assert_eq!(&text[index.line(text, 0).unwrap()], "é😀x");
        assert_eq!(index.line(text, 4), None);
    }

    #[test]
    fn counts_columns_on_a_long_line() {
        let text = format!("a\n{}x", "€".repeat(5000));
        assert_eq!(LineIndex::new(&text).position(&text, text.len() - 1), LineColumn { line: 2, column: 5001 });
    }
}
