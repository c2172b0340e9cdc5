//! Adding JSON text to a document. The text is copied whole, and keys and texts stay where they are in it, which is
//! twice as quick as taking each from serde_json. That still reads what this gives up on, and explains mistakes.

use super::{Document, Entry, Key, MOST_SCANNED_NESTING, Run, Slot, hash};

impl Document {
    pub(in crate::neutral) fn add_json(&mut self, json: &str) -> serde_json::Result<Slot> {
        self.make_room(json.len());
        let offset = self.add_text(json).start;
        let mut scanner = Scanner { document: self, json, offset, at: 0, items: Vec::new(), entries: Vec::new() };
        if let Some(slot) = scanner.value(0)
            && scanner.peek().is_none()
        {
            return Ok(slot);
        }
        let mut source = serde_json::Deserializer::from_str(json);
        let slot = self.add_from(&mut source)?;
        source.end()?;
        Ok(slot)
    }
}

/// Its methods give `None` for what is not valid.
struct Scanner<'a> {
    document: &'a mut Document,
    json: &'a str,
    /// Where the copy starts in the document's text.
    offset: usize,
    at: usize,
    /// Those of the lists and objects that are still open, outermost first.
    items: Vec<Slot>,
    entries: Vec<Entry>,
}

impl Scanner<'_> {
    /// Skips whitespace, and gives the byte after it.
    #[inline(always)]
    fn peek(&mut self) -> Option<u8> {
        loop {
            let byte = *self.json.as_bytes().get(self.at)?;
            if !matches!(byte, b' ' | b'\n' | b'\t' | b'\r') {
                return Some(byte);
            }
            self.at += 1;
        }
    }

    #[inline(always)]
    fn takes(&mut self, byte: u8) -> bool {
        let is_next = self.peek() == Some(byte);
        self.at += usize::from(is_next);
        is_next
    }

    fn value(&mut self, depth: usize) -> Option<Slot> {
        match self.peek()? {
            b'"' => self.text().map(Slot::Text),
            b'{' if depth < MOST_SCANNED_NESTING => self.object(depth + 1),
            b'[' if depth < MOST_SCANNED_NESTING => self.list(depth + 1),
            b't' => self.word("true", Slot::Bool(true)),
            b'f' => self.word("false", Slot::Bool(false)),
            b'n' => self.word("null", Slot::Null),
            _ => self.whole_number().map(Slot::Integer).or_else(|| self.other_number()),
        }
    }

    /// Hands a value on. Texts and whole numbers go the direct way: a slot that is returned is written in parts and
    /// read back whole, which stalls the processor for longer than the reading takes.
    #[inline(always)]
    fn pass_value(&mut self, depth: usize, keep: impl FnOnce(&mut Self, Slot)) -> Option<()> {
        if self.peek()? == b'"' {
            let text = self.text()?;
            keep(self, Slot::Text(text));
        } else if let Some(number) = self.whole_number() {
            keep(self, Slot::Integer(number));
        } else {
            let other = self.value(depth)?;
            keep(self, other);
        }
        Some(())
    }

    fn word(&mut self, word: &str, slot: Slot) -> Option<Slot> {
        let is_there = self.json.as_bytes()[self.at..].starts_with(word.as_bytes());
        self.at += word.len();
        is_there.then_some(slot)
    }

    /// Takes nothing unless a number of only digits follows.
    #[inline(always)]
    fn whole_number(&mut self) -> Option<i64> {
        const MOST_DIGITS: usize = 18;
        let rest = &self.json.as_bytes()[self.at..];
        let mut whole = 0;
        let mut length = 0;
        while length < MOST_DIGITS
            && let Some(digit @ b'0'..=b'9') = rest.get(length)
        {
            whole = 10 * whole + i64::from(digit - b'0');
            length += 1;
        }
        let is_well_formed = length == 1 || (length > 1 && rest[0] != b'0');
        if !is_well_formed || rest.get(length).is_some_and(is_in_number) {
            return None;
        }
        self.at += length;
        Some(whole)
    }

    fn other_number(&mut self) -> Option<Slot> {
        let length = self.json.as_bytes()[self.at..].iter().take_while(|byte| is_in_number(byte)).count();
        let number = self.json[self.at..self.at + length].parse().ok()?;
        self.at += length;
        Some(self.document.add_number(number))
    }

    /// Starts at the opening quote.
    #[inline(always)]
    fn text(&mut self) -> Option<Run> {
        let start = self.at + 1;
        let end = start + plain_length(&self.json.as_bytes()[start..])?;
        if self.json.as_bytes()[end] != b'"' {
            return self.text_with_escapes(end);
        }
        self.at = end + 1;
        Some(Run { start: self.offset + start, end: self.offset + end })
    }

    /// Adds the text anew. `end` is where its first plain part ends.
    #[inline(never)]
    fn text_with_escapes(&mut self, mut end: usize) -> Option<Run> {
        let start = self.document.text.len();
        self.at += 1;
        loop {
            self.document.text.push_str(&self.json[self.at..end]);
            self.at = end;
            while self.json.as_bytes().get(self.at) == Some(&b'\\') {
                let character = self.escape()?;
                self.document.text.push(character);
            }
            match self.json.as_bytes().get(self.at)? {
                b'"' => break,
                ..b' ' => return None,
                _ => end = self.at + plain_length(&self.json.as_bytes()[self.at..])?,
            }
        }
        self.at += 1;
        Some(Run { start, end: self.document.text.len() })
    }

    /// Starts at the backslash.
    fn escape(&mut self) -> Option<char> {
        let character = match *self.json.as_bytes().get(self.at + 1)? {
            same @ (b'"' | b'\\' | b'/') => char::from(same),
            b'n' => '\n',
            b't' => '\t',
            b'r' => '\r',
            b'b' => '\u{8}',
            b'f' => '\u{c}',
            _ => {
                let first = self.code_unit()?;
                return match char::from_u32(first.into()) {
                    Some(character) => Some(character),
                    None => char::decode_utf16([first, self.code_unit()?]).next()?.ok(),
                };
            }
        };
        self.at += 2;
        Some(character)
    }

    /// Takes `\u` and four digits.
    fn code_unit(&mut self) -> Option<u16> {
        let [b'\\', b'u', digits @ ..] = self.json.as_bytes()[self.at..].first_chunk::<6>()? else { return None };
        self.at += 6;
        digits.iter().try_fold(0, |unit, &digit| Some(unit << 4 | char::from(digit).to_digit(16)? as u16))
    }

    fn list(&mut self, depth: usize) -> Option<Slot> {
        let first = self.items.len();
        self.at += 1;
        let mut has_ended = self.takes(b']');
        while !has_ended {
            self.pass_value(depth, |scanner, item| scanner.items.push(item))?;
            has_ended = self.ends_with(b']')?;
        }
        Some(self.document.add_list(&mut self.items, first))
    }

    fn object(&mut self, depth: usize) -> Option<Slot> {
        let first = self.entries.len();
        self.at += 1;
        let mut has_ended = self.takes(b'}');
        while !has_ended {
            if self.peek()? != b'"' {
                return None;
            }
            let text = self.text()?;
            let key = Key { text, hash: hash(&self.document.text.as_bytes()[text.range()]) };
            if !self.takes(b':') {
                return None;
            }
            self.pass_value(depth, |scanner, value| scanner.entries.push(Entry { key, value }))?;
            has_ended = self.ends_with(b'}')?;
        }
        Some(self.document.add_object(&mut self.entries, first))
    }

    /// Takes a comma, or else the closing bracket.
    #[inline(always)]
    fn ends_with(&mut self, bracket: u8) -> Option<bool> {
        let next = self.peek()?;
        self.at += 1;
        if next == b',' { Some(false) } else { (next == bracket).then_some(true) }
    }
}

#[inline]
fn is_in_number(byte: &u8) -> bool {
    matches!(byte, b'0'..=b'9' | b'-' | b'+' | b'.' | b'e' | b'E')
}

/// How many bytes come before the first quote, backslash or control character. It looks at eight at once.
#[inline(always)]
fn plain_length(bytes: &[u8]) -> Option<usize> {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    // The top bit of the first byte below `limit` is the lowest that is set.
    let below = |word: u64, limit: u8| word.wrapping_sub(ONES * u64::from(limit)) & !word & (ONES << 7);
    let equal = |word: u64, byte: u8| below(word ^ (ONES * u64::from(byte)), 1);
    let mut length = 0;
    while let Some(chunk) = bytes[length..].first_chunk() {
        let word = u64::from_le_bytes(*chunk);
        let found = equal(word, b'"') | equal(word, b'\\') | below(word, b' ');
        if found != 0 {
            return Some(length + found.trailing_zeros() as usize / 8);
        }
        length += 8;
    }
    Some(length + bytes[length..].iter().position(|&byte| matches!(byte, b'"' | b'\\' | ..b' '))?)
}
