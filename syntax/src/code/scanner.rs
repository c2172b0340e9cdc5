//! The tokens that both expression languages have.

use std::borrow::Cow;
use std::ops::Range;

use super::{Code, Form};
use crate::excerpt::Excerpt;
use crate::parts::{Kind, MAX_EXPRESSION_DEPTH, Parts, Problem, ProblemKind, Word};
use crate::{Span, byte_table, quoted, with_stack};

pub(crate) type Parsed<T = Code> = Result<T, Box<Problem>>;

/// The symbols of more than one character, the longest first.
const PHP_SYMBOLS: [&str; 35] = [
    "<<<", "===", "!==", "<=>", "**=", "...", "<<=", ">>=", "??=", "?->", "++", "--", "->", "=>", "==", "!=", "<>",
    "<=", ">=", "&&", "||", "??", "+=", "-=", "*=", "/=", ".=", "%=", "&=", "|=", "^=", "<<", ">>", "**", "::",
];
const EBI_SYMBOLS: [&str; 10] = ["===", "!==", "==", "!=", "<=", ">=", "&&", "||", "**", ".."];

pub(crate) struct Scanner<'a> {
    pub(crate) source: &'a Excerpt,
    pub(crate) parts: &'a mut Parts,
    /// Where the next token starts.
    pub(crate) at: usize,
    /// Where the last one ended.
    pub(crate) last_end: usize,
    end: usize,
    is_php: bool,
    nesting: usize,
}

#[inline]
pub(crate) const fn is_name_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_' || !character.is_ascii()
}

const IS_NAME_BYTE: [bool; 256] = byte_table!(|byte| is_name_character(byte as char));

/// The length of the letters, digits and underscores that a text starts with.
#[inline]
pub(crate) fn name_len(text: &str) -> usize {
    text.bytes().position(|byte| !IS_NAME_BYTE[usize::from(byte)]).unwrap_or(text.len())
}

/// A token as it is compared with keywords.
pub(crate) fn lower(token: &str) -> Cow<'_, str> {
    if token.bytes().any(|byte| byte.is_ascii_uppercase()) { token.to_ascii_lowercase().into() } else { token.into() }
}

impl<'a> Scanner<'a> {
    /// It stands at the start of `range`, even if that is a space.
    pub(crate) fn new(source: &'a Excerpt, range: Range<usize>, parts: &'a mut Parts, is_php: bool) -> Scanner<'a> {
        Scanner { source, parts, at: range.start, last_end: range.start, end: range.end, is_php, nesting: 0 }
    }

    #[inline]
    pub(crate) fn rest(&self) -> &'a str {
        &self.source.text()[self.at..self.end]
    }

    pub(crate) fn skip_gaps(&mut self) {
        loop {
            let rest = self.rest().trim_ascii_start();
            self.at = self.end - rest.len();
            let len = match rest.as_bytes() {
                [b'#', b'[', ..] => return,
                [b'#', ..] | [b'/', b'/', ..] if self.is_php => rest.find('\n').unwrap_or(rest.len()),
                [b'/', b'*', ..] if self.is_php => rest[2..].find("*/").map_or(rest.len(), |end| end + 4),
                _ => return,
            };
            let words = self.source.range_of(rest[..len].trim_matches(['#', '/', '*']));
            self.parts.mark_comment(self.source.span(self.at..self.at + len), self.source.span(words));
            self.at += len;
        }
    }

    /// Takes the next bytes as a token, and stays right behind it.
    pub(crate) fn take_exactly(&mut self, len: usize, kind: Kind) -> Word {
        let text = self.source.text()[self.at..self.at + len].into();
        Word { text, span: self.pass(len, kind) }
    }

    /// [`Scanner::take_exactly`] for a token whose text is not needed.
    pub(crate) fn pass(&mut self, len: usize, kind: Kind) -> Span {
        let span = self.source.span(self.at..self.at + len);
        self.parts.mark(kind, span);
        self.at += len;
        self.last_end = self.at;
        span
    }

    pub(crate) fn take(&mut self, len: usize, kind: Kind) -> Word {
        let word = self.take_exactly(len, kind);
        self.skip_gaps();
        word
    }

    /// The next word, or else the next symbol.
    pub(crate) fn peek(&self) -> &'a str {
        let rest = self.rest();
        let len = match *rest.as_bytes() {
            [first, ..] if IS_NAME_BYTE[usize::from(first)] => name_len(rest),
            [first, b'<' | b'>' | b'=' | b'*' | b'.' | b'?' | b'-' | b'+' | b'&' | b'|' | b':', ..] => {
                let symbols = if self.is_php { &PHP_SYMBOLS[..] } else { &EBI_SYMBOLS[..] };
                let mut candidates = symbols.iter().filter(|symbol| symbol.as_bytes()[0] == first);
                candidates.find(|symbol| rest.starts_with(**symbol)).map_or(1, |symbol| symbol.len())
            }
            _ => rest.len().min(1),
        };
        &rest[..len]
    }

    /// What follows the next token.
    pub(crate) fn after_next(&self) -> &'a str {
        self.rest()[self.peek().len()..].trim_ascii_start()
    }

    #[inline(always)]
    pub(crate) fn sees(&self, token: &str) -> bool {
        let first = |bytes: &[u8]| bytes.first().map(u8::to_ascii_lowercase);
        if first(&self.source.text().as_bytes()[self.at..self.end]) != first(token.as_bytes()) {
            return false;
        }
        if self.is_php { self.peek().eq_ignore_ascii_case(token) } else { self.peek() == token }
    }

    #[inline]
    pub(crate) fn eat(&mut self, token: &str) -> bool {
        if !self.sees(token) {
            return false;
        }
        self.pass(token.len(), if token.starts_with(is_name_character) { Kind::Keyword } else { Kind::Operator });
        self.skip_gaps();
        true
    }

    pub(crate) fn expect(&mut self, token: &str) -> Parsed<()> {
        if self.eat(token) { Ok(()) } else { Err(self.unexpected(&format!("`{token}`"))) }
    }

    pub(crate) fn sees_name(&self) -> bool {
        self.rest().starts_with(|first: char| is_name_character(first) && !first.is_ascii_digit())
    }

    pub(crate) fn name(&mut self, kind: Kind) -> Parsed<Word> {
        if self.sees_name() { Ok(self.take(self.peek().len(), kind)) } else { Err(self.unexpected("a name")) }
    }

    pub(crate) fn problem(&self, kind: ProblemKind, message: impl Into<String>) -> Box<Problem> {
        let last = self.source.text().floor_char_boundary(self.last_end.saturating_sub(1));
        let range = if self.rest().is_empty() { last..self.last_end } else { self.at..self.at + self.peek().len() };
        Problem::new(kind, self.source.span(range), message).into()
    }

    pub(crate) fn unexpected(&self, wanted: &str) -> Box<Problem> {
        if self.is_php && self.rest().starts_with("#[") {
            return self.unsupported("an attribute");
        } else if self.is_php && self.rest().starts_with("?>") {
            return self.unsupported("leaving PHP with `?>`");
        }
        let message = match self.peek() {
            "" => format!("{wanted} must follow here"),
            found => format!("expected {wanted}, and found {}", quoted(found)),
        };
        self.problem(ProblemKind::Syntax, message)
    }

    /// What was read since `start`.
    pub(crate) fn code(&self, start: usize, form: Form, operands: Vec<Code>) -> Parsed {
        let mut code = Code { span: self.source.span(start..self.last_end.max(start)), form, operands, depth: 0 };
        code.depth = code.inner().map(|inner| inner.depth + 1).max().unwrap_or(0);
        if code.depth > MAX_EXPRESSION_DEPTH { Err(Problem::expression_too_deep(code.span).into()) } else { Ok(code) }
    }

    pub(crate) fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.nesting >= MAX_EXPRESSION_DEPTH {
            return Err(Problem::expression_too_deep(self.source.span(self.at..self.at + self.peek().len())).into());
        }
        self.nesting += 1;
        let result = with_stack(|| read(self));
        self.nesting -= 1;
        result
    }

    /// Items with commas between them, and then `closer`.
    pub(crate) fn list<T>(&mut self, closer: &str, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(closer) {
            if self.rest().is_empty() {
                self.expect(closer)?;
            }
            items.push(item(self)?);
            if !self.eat(",") {
                return self.expect(closer).map(|()| items);
            }
        }
        Ok(items)
    }

    /// The length of the string that starts here, with its quotes.
    pub(crate) fn quoted_len(&self) -> Parsed<usize> {
        let (bytes, mut index) = (self.rest().as_bytes(), 1);
        while let Some(&byte) = bytes.get(index) {
            if byte == bytes[0] {
                return Ok(index + 1);
            }
            index += if byte == b'\\' { 2 } else { 1 };
        }
        Err(self.problem(ProblemKind::Syntax, "this string is never closed"))
    }

    pub(crate) fn number(&mut self) -> Parsed<Form> {
        let (rest, is_php) = (self.rest(), self.is_php);
        let digits = |from: usize| {
            rest.len()
                - rest[from..].trim_start_matches(|part: char| part.is_ascii_digit() || (is_php && part == '_')).len()
        };
        let mut len = digits(0);
        if rest[len..].starts_with('.') && (is_php || digits(len + 1) > len + 1) {
            len = digits(len + 1);
        }
        let exponent = len + 1 + usize::from(rest.as_bytes().get(len + 1).is_some_and(|sign| b"+-".contains(sign)));
        if is_php && rest[len..].starts_with(['e', 'E']) && digits(exponent) > exponent {
            len = digits(exponent);
        }
        let (radix, prefix) = match rest.as_bytes() {
            [b'0', b'x' | b'X', ..] if is_php => (16, 2),
            [b'0', b'b' | b'B', ..] if is_php => (2, 2),
            [b'0', b'o' | b'O', ..] if is_php => (8, 2),
            [b'0', ..] if is_php && len == digits(0) => (8, 0),
            _ => (10, 0),
        };
        let len = if prefix > 0 { self.peek().len() } else { len };
        let written = rest[prefix..len].replace('_', "");
        // An integer that is too large becomes a float.
        let add_digit = |sum: f64, digit: char| Some(sum * f64::from(radix) + f64::from(digit.to_digit(radix)?));
        let float = || match radix {
            10 => written.parse().ok().map(Form::Float),
            _ => written.chars().try_fold(0.0, add_digit).filter(|_| !written.is_empty()).map(Form::Float),
        };
        let form = i64::from_str_radix(&written, radix).ok().map(Form::Integer).or_else(float);
        let form = form.ok_or_else(|| self.problem(ProblemKind::Syntax, "this is not a valid number"))?;
        self.take(len, Kind::Constant);
        Ok(form)
    }

    /// `true`, `false` or `null`.
    pub(crate) fn keyword_value(&mut self) -> Option<Form> {
        if !self.rest().starts_with(['t', 'f', 'n', 'T', 'F', 'N']) {
            return None;
        }
        let form = match &*lower(self.peek()) {
            "true" => Form::Bool(true),
            "false" => Form::Bool(false),
            "null" => Form::Null,
            _ => return None,
        };
        self.take(self.peek().len(), Kind::Constant);
        Some(form)
    }

    /// Reads all that is left as one thing.
    pub(crate) fn all<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.skip_gaps();
        let start = self.at;
        let result = read(self).inspect_err(|_| self.mark_rest())?;
        self.parts.mark(Kind::Expression, self.source.span(start..self.last_end.max(start)));
        if self.rest().is_empty() {
            return Ok(result);
        }
        self.mark_rest();
        Err(self.unexpected("an operator"))
    }

    /// Marks what each token that is left looks like, so that code has tokens while it is typed.
    pub(crate) fn mark_rest(&mut self) {
        let mut guesses = Parts::default();
        let mut scanner = Scanner::new(self.source, self.at..self.end, &mut guesses, self.is_php);
        scanner.skip_gaps();
        while !scanner.rest().is_empty() {
            let (len, kind) = scanner.guess();
            scanner.take(len, kind);
        }
        self.parts.add_marks_of(guesses);
    }

    /// The length and kind of the next token, whatever stands around it.
    fn guess(&self) -> (usize, Kind) {
        let rest = self.rest();
        let sigil = if self.is_php { '$' } else { '@' };
        if rest.starts_with(['"', '\'']) {
            return (self.quoted_len().unwrap_or(rest.len()), Kind::String);
        }
        if let Some(name) = rest.strip_prefix(sigil) {
            return (rest.len() - name.trim_start_matches(is_name_character).len(), Kind::Variable);
        }
        let kind = if rest.starts_with(|first: char| first.is_ascii_digit()) {
            Kind::Constant
        } else if !self.sees_name() {
            Kind::Operator
        } else if self.after_next().starts_with('(') {
            Kind::Function
        } else {
            Kind::Text
        };
        (self.peek().len(), kind)
    }
}
