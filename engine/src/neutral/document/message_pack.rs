//! Adding MessagePack to a document. As for JSON, the input is copied whole, and keys and texts stay where they are in
//! it. That spares a check of UTF-8 and a copy for each. serde reads what this gives up on.

use rmp::Marker;
use serde_json::Number;

use super::{Document, Entry, Key, MOST_SCANNED_NESTING, Run, Slot, hash};

enum Token {
    Null,
    Bool(bool),
    Integer(i64),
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
    fn count<const N: usize>(&mut self) -> Option<usize> {
        Some(self.take::<N>()?.into_iter().fold(0, |count, byte| count << 8 | usize::from(byte)))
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
            Marker::FixPos(number) => Token::Integer(number.into()),
            Marker::FixNeg(number) => Token::Integer(number.into()),
            Marker::U8 => Token::Integer(u8::from_be_bytes(self.take()?).into()),
            Marker::U16 => Token::Integer(u16::from_be_bytes(self.take()?).into()),
            Marker::U32 => Token::Integer(u32::from_be_bytes(self.take()?).into()),
            Marker::U64 => Token::Unsigned(u64::from_be_bytes(self.take()?)),
            Marker::I8 => Token::Integer(i8::from_be_bytes(self.take()?).into()),
            Marker::I16 => Token::Integer(i16::from_be_bytes(self.take()?).into()),
            Marker::I32 => Token::Integer(i32::from_be_bytes(self.take()?).into()),
            Marker::I64 => Token::Integer(i64::from_be_bytes(self.take()?)),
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
        let mut tokens = Tokens { input, at: 0 };
        let first = tokens.next()?;
        Builder { document: self, tokens, offset, items: Vec::new(), entries: Vec::new() }.value(first, 0)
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

    /// Hands a value on. Texts and whole numbers go the direct way, as they do for JSON.
    #[inline(always)]
    fn pass_value(&mut self, depth: usize, keep: impl FnOnce(&mut Self, Slot)) -> Option<()> {
        match self.tokens.next()? {
            Token::Text(text) => keep(self, Slot::Text(self.in_copy(text))),
            Token::Integer(number) => keep(self, Slot::Integer(number)),
            first => {
                let other = self.value(first, depth)?;
                keep(self, other);
            }
        }
        Some(())
    }

    fn value(&mut self, first: Token, depth: usize) -> Option<Slot> {
        match first {
            Token::Null => Some(Slot::Null),
            Token::Bool(flag) => Some(Slot::Bool(flag)),
            Token::Integer(number) => Some(Slot::Integer(number)),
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
            self.pass_value(depth, |builder, item| builder.items.push(item))?;
        }
        Some(self.document.add_list(&mut self.items, first))
    }

    fn object(&mut self, count: usize, depth: usize) -> Option<Slot> {
        let first = self.entries.len();
        for _ in 0..count {
            let Token::Text(text) = self.tokens.next()? else { return None };
            let key = Key { text: self.in_copy(text), hash: hash(&self.tokens.input[text.range()]) };
            self.pass_value(depth, |builder, value| builder.entries.push(Entry { key, value }))?;
        }
        Some(self.document.add_object(&mut self.entries, first))
    }
}
