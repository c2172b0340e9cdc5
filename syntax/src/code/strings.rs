//! PHP's strings.

use super::scanner::name_len;
use super::{Code, Form, PLACEHOLDER, Parsed, Scanner, is_name_character};
use crate::byte_table;
use crate::parts::{Kind, Problem, ProblemKind};

/// Adds what a backslash and a letter or a number at the start of `text` stand for, and returns their length.
pub(crate) fn read_escape(text: &str, letters: &[(u8, u8)], out: &mut Vec<u8>) -> Option<usize> {
    let number = |from: usize, most: usize, radix: u32| {
        let len = text.get(from..)?.chars().take(most).take_while(|digit| digit.is_digit(radix)).count();
        Some((u32::from_str_radix(&text[from..from + len], radix).ok()? as u8, from + len))
    };
    let (byte, len) = match *text.as_bytes().get(1)? {
        b'x' => number(2, 2, 16)?,
        b'0'..=b'7' => number(1, 3, 8)?,
        b'n' => (b'\n', 2),
        b'r' => (b'\r', 2),
        b't' => (b'\t', 2),
        b'v' => (0x0b, 2),
        b'f' => (0x0c, 2),
        other => (letters.iter().find(|(letter, _)| *letter == other)?.1, 2),
    };
    out.push(byte);
    Some(len)
}

fn read_code_point(text: &str, out: &mut Vec<u8>) -> Option<usize> {
    let digits = text.strip_prefix(r"\u{")?;
    let len = digits.bytes().take(8).position(|byte| byte == b'}')?;
    out.extend(char::from_u32(u32::from_str_radix(&digits[..len], 16).ok()?)?.to_string().bytes());
    Some(len + 4)
}

fn starts_variable(text: &str) -> bool {
    text.strip_prefix('$')
        .is_some_and(|name| name.starts_with(|first: char| is_name_character(first) && !first.is_ascii_digit()))
}

impl Scanner<'_> {
    pub(super) fn single_quoted(&mut self) -> Parsed<Form> {
        let len = self.quoted_len()?;
        let inside = &self.rest()[1..len - 1];
        let text = if inside.contains('\\') {
            Vec::from_iter(inside.split(r"\\").map(|piece| piece.replace(r"\'", "'"))).join("\\")
        } else {
            inside.to_owned()
        };
        self.take(len, Kind::String);
        Ok(Form::Text(text.into_bytes().into()))
    }

    pub(super) fn double_quoted(&mut self) -> Parsed {
        let (start, quote) = (self.at, self.rest().chars().next());
        self.pass(1, Kind::String);
        let pieces = self.pieces(quote)?;
        if self.rest().is_empty() {
            return Err(Problem::new(
                ProblemKind::Syntax,
                self.source.span(start..start + 1),
                "this string is never closed",
            )
            .into());
        }
        self.take(1, Kind::String);
        self.joined(start, pieces)
    }

    /// All that is left, as the inside of a string in double quotes.
    pub(crate) fn output_string(&mut self) -> Parsed {
        let (start, pieces) = (self.at, self.pieces(None)?);
        self.joined(start, pieces)
    }

    fn joined(&self, start: usize, mut pieces: Vec<Code>) -> Parsed {
        match &mut pieces[..] {
            [] => self.code(start, Form::Text(Box::default()), Vec::new()),
            [Code { form: form @ Form::Text(_), .. }] => self.code(start, std::mem::take(form), Vec::new()),
            _ => self.code(start, Form::Interpolation, pieces),
        }
    }

    fn pieces(&mut self, quote: Option<char>) -> Parsed<Vec<Code>> {
        const IS_PLAIN: [bool; 256] = byte_table!(|byte| !matches!(byte, b'$' | b'{' | b'\\' | b'"' | b'`'));
        let closer = if quote == Some('`') { b'`' } else { b'"' };
        let letters = [(b'e', 0x1b), (b'\\', b'\\'), (b'$', b'$'), (closer, closer)];
        let mut pieces = Vec::new();
        loop {
            let (start, rest, mut text, mut len) = (self.at, self.rest(), Vec::new(), 0);
            while let Some(next) = rest[len..].chars().next().filter(|&next| Some(next) != quote) {
                let here = &rest[len..];
                let plain = here.bytes().take_while(|&byte| IS_PLAIN[usize::from(byte)]).count();
                if plain > 0 {
                    text.extend_from_slice(&here.as_bytes()[..plain]);
                    len += plain;
                    continue;
                }
                let opens_code =
                    here.starts_with("${") || (here.starts_with("{$") && !here[1..].starts_with(PLACEHOLDER));
                if starts_variable(here) || opens_code {
                    break;
                }
                let escape = (next == '\\')
                    .then(|| read_code_point(here, &mut text).or_else(|| read_escape(here, &letters, &mut text)));
                len += escape.flatten().unwrap_or_else(|| {
                    let len =
                        if here.starts_with(PLACEHOLDER) && !starts_variable(&here[1..]) { 2 } else { next.len_utf8() };
                    text.extend(&here.as_bytes()[..len]);
                    len
                });
            }
            if len > 0 {
                self.pass(len, if quote.is_some() { Kind::String } else { Kind::Text });
                pieces.push(self.code(start, Form::Text(text.into()), Vec::new())?);
            }
            if self.rest().chars().next().is_none_or(|next| Some(next) == quote) {
                return Ok(pieces);
            }
            pieces.push(self.embedded()?);
        }
    }

    fn embedded(&mut self) -> Parsed {
        if starts_variable(self.rest()) {
            return self.simple_embedded();
        }
        let has_sigil_outside = self.rest().starts_with('$');
        let after_name = self.rest()[2..].trim_start_matches(is_name_character);
        if has_sigil_outside && !after_name.starts_with('}') && after_name.contains('}') {
            return Err(self.unsupported("anything but a name in `${…}`"));
        }
        self.pass(1 + usize::from(has_sigil_outside), Kind::Delimiter);
        let start = self.at;
        let code = if has_sigil_outside {
            let name = self.name(Kind::Variable)?;
            self.code(start, Form::Variable(name.text), Vec::new())?
        } else {
            self.nested(Self::operand)?
        };
        if !self.sees("}") {
            return Err(self.unexpected("`}`"));
        }
        self.pass(1, Kind::Delimiter);
        Ok(code)
    }

    /// `$a`, `$a[key]` or `$a->b`.
    fn simple_embedded(&mut self) -> Parsed {
        let (start, variable) = (self.at, self.bare_variable()?);
        let name_follows =
            |rest: &str| rest.starts_with(|first: char| is_name_character(first) && !first.is_ascii_digit());
        let is_optional = self.rest().starts_with('?');
        let arrow = if is_optional { "?->" } else { "->" };
        if self.rest().strip_prefix(arrow).is_some_and(name_follows) {
            self.pass(arrow.len(), Kind::Operator);
            let name = self.take_exactly(self.peek().len(), Kind::Variable);
            return self.code(start, Form::Property { name, is_optional }, vec![variable]);
        } else if !self.rest().starts_with('[') {
            return Ok(variable);
        }
        self.pass(1, Kind::Operator);
        let (key_start, rest) = (self.at, self.rest());
        let len = rest.len() - rest.strip_prefix('-').unwrap_or(rest).trim_start_matches(is_name_character).len();
        let key = if rest.starts_with('$') {
            self.bare_variable()?
        } else if len > 0 {
            let key = self.take_exactly(len, Kind::String);
            self.code(key_start, Form::Text(key.text.as_bytes().into()), Vec::new())?
        } else {
            return Err(
                self.problem(ProblemKind::Syntax, "a key in a string has no quotes; write `$a[key]` or `{$a['key']}`")
            );
        };
        if !self.rest().starts_with(']') {
            return Err(self.unexpected("`]`"));
        }
        self.pass(1, Kind::Operator);
        self.code(start, Form::Index, vec![variable, key])
    }

    /// `$name`, with nothing skipped behind it. The placeholder counts as a part of a name, or as one by itself.
    pub(super) fn bare_variable(&mut self) -> Parsed {
        let (rest, mut len) = (self.rest(), 0);
        if !starts_variable(rest) && !rest.starts_with(PLACEHOLDER) {
            return Err(self.unexpected("a variable, such as `$name`"));
        }
        while len == 0 || rest[len..].starts_with(PLACEHOLDER) {
            len += if rest[len..].starts_with(PLACEHOLDER) { 2 } else { 1 };
            len += name_len(&rest[len..]);
        }
        let start = self.at;
        self.pass(len, Kind::Variable);
        self.code(start, Form::Variable(rest[usize::from(starts_variable(rest))..len].into()), Vec::new())
    }
}
