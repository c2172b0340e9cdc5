//! Adding MessagePack to a document. As for JSON, the input is copied whole, and keys and texts stay where they are in
//! it. That spares a check of UTF-8 and a copy for each. serde reads what this gives up on.

use rmp::Marker;
use serde_json::Number;

use super::{Document, Entry, Key, MOST_SCANNED_NESTING, Run, Slot, hash};

enum Token {
    Null,
    Bool(bool),
    Signed(i64),
    Unsigned(u64),
    Float(f64),
    /// Where it is in the input.
    Text(Run),
    /// With the number of items that follow.
    List(usize),
    /// With the number of entries that follow.
    Object(usize),
}

struct Tokens<'a> {
    input: &'a [u8],
    at: usize,
}

impl Tokens<'_> {
    #[inline]
    fn take<const N: usize>(&mut self) -> Option<[u8; N]> {
        let bytes = *self.input.get(self.at..)?.first_chunk()?;
        self.at += N;
        Some(bytes)
    }

    /// An unsigned number of `N` bytes.
    #[inline]
    fn number<const N: usize>(&mut self) -> Option<u64> {
        Some(self.take::<N>()?.into_iter().fold(0, |number, byte| number << 8 | u64::from(byte)))
    }

    #[inline]
    fn count<const N: usize>(&mut self) -> Option<usize> {
        self.number::<N>()?.try_into().ok()
    }

    #[inline]
    fn text(&mut self, length: usize) -> Option<Token> {
        let start = self.at;
        self.at = start.checked_add(length).filter(|&end| end <= self.input.len())?;
        Some(Token::Text(Run { start, end: self.at }))
    }

    /// `None` for one that is cut off, or that JSON could not hold.
    #[inline(always)]
    fn next(&mut self) -> Option<Token> {
        let [marker] = self.take()?;
        // Nearly all keys and most values.
        if marker & 0xe0 == Marker::FixStr(0).to_u8() {
            return self.text(usize::from(marker & 0x1f));
        }
        Some(match Marker::from_u8(marker) {
            Marker::Null => Token::Null,
            Marker::True => Token::Bool(true),
            Marker::False => Token::Bool(false),
            Marker::FixPos(number) => Token::Signed(number.into()),
            Marker::FixNeg(number) => Token::Signed(number.into()),
            Marker::U8 => Token::Unsigned(self.number::<1>()?),
            Marker::U16 => Token::Unsigned(self.number::<2>()?),
            Marker::U32 => Token::Unsigned(self.number::<4>()?),
            Marker::U64 => Token::Unsigned(self.number::<8>()?),
            Marker::I8 => Token::Signed(i8::from_be_bytes(self.take()?).into()),
            Marker::I16 => Token::Signed(i16::from_be_bytes(self.take()?).into()),
            Marker::I32 => Token::Signed(i32::from_be_bytes(self.take()?).into()),
            Marker::I64 => Token::Signed(i64::from_be_bytes(self.take()?)),
            Marker::F32 => Token::Float(f32::from_be_bytes(self.take()?).into()),
            Marker::F64 => Token::Float(f64::from_be_bytes(self.take()?)),
            Marker::Str8 => self.count::<1>().and_then(|length| self.text(length))?,
            Marker::Str16 => self.count::<2>().and_then(|length| self.text(length))?,
            Marker::Str32 => self.count::<4>().and_then(|length| self.text(length))?,
            Marker::FixArray(count) => Token::List(count.into()),
            Marker::Array16 => Token::List(self.count::<2>()?),
            Marker::Array32 => Token::List(self.count::<4>()?),
            Marker::FixMap(count) => Token::Object(count.into()),
            Marker::Map16 => Token::Object(self.count::<2>()?),
            Marker::Map32 => Token::Object(self.count::<4>()?),
            _ => return None,
        })
    }
}

/// The input with a space for each byte that is in no text. One stands before every text, so the whole is UTF-8 only if
/// each text is.
fn only_texts(input: &[u8]) -> Option<String> {
    let mut copy = input.to_vec();
    let mut tokens = Tokens { input, at: 0 };
    while tokens.at < input.len() {
        let start = tokens.at;
        let end = match tokens.next()? {
            Token::Text(text) => text.start,
            _ => tokens.at,
        };
        match &mut copy[start..end] {
            [marker] => *marker = b' ',
            head => head.fill(b' '),
        }
    }
    String::from_utf8(copy).ok()
}

impl Document {
    pub(in crate::neutral) fn add_message_pack(&mut self, input: &[u8]) -> Option<Slot> {
        let texts = only_texts(input)?;
        self.make_room(input.len());
        let offset = self.add_text(&texts).start;
        let tokens = Tokens { input, at: 0 };
        Builder { document: self, tokens, offset, items: Vec::new(), entries: Vec::new() }.value(0)
    }
}

struct Builder<'a> {
    document: &'a mut Document,
    tokens: Tokens<'a>,
    /// Where the copy starts in the document's text.
    offset: usize,
    /// Those of the lists and objects that are still open, outermost first.
    items: Vec<Slot>,
    entries: Vec<Entry>,
}

impl Builder<'_> {
    #[inline]
    fn in_copy(&self, text: Run) -> Run {
        Run { start: self.offset + text.start, end: self.offset + text.end }
    }

    #[inline(always)]
    fn value(&mut self, depth: usize) -> Option<Slot> {
        match self.tokens.next()? {
            Token::Null => Some(Slot::Null),
            Token::Bool(flag) => Some(Slot::Bool(flag)),
            Token::Signed(number) => Some(Slot::Integer(number)),
            Token::Unsigned(number) => Some(self.document.add_number(number.into())),
            Token::Float(number) => Some(self.document.add_number(Number::from_f64(number)?)),
            Token::Text(text) => Some(Slot::Text(self.in_copy(text))),
            Token::List(_) | Token::Object(_) if depth >= MOST_SCANNED_NESTING => None,
            Token::List(count) => self.list(count, depth + 1),
            Token::Object(count) => self.object(count, depth + 1),
        }
    }

    fn list(&mut self, count: usize, depth: usize) -> Option<Slot> {
        let first = self.items.len();
        for _ in 0..count {
            let item = self.value(depth)?;
            self.items.push(item);
        }
        Some(self.document.add_list(&mut self.items, first))
    }

    fn object(&mut self, count: usize, depth: usize) -> Option<Slot> {
        let first = self.entries.len();
        for _ in 0..count {
            let Token::Text(text) = self.tokens.next()? else { return None };
            let key = Key { text: self.in_copy(text), hash: hash(&self.tokens.input[text.range()]) };
            let value = self.value(depth)?;
            self.entries.push(Entry { key, value });
        }
        Some(self.document.add_object(&mut self.entries, first))
    }
}
