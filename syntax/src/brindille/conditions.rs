//! The conditions of `if` and `elseif`, which are read far more strictly than parameters.

use std::iter::Peekable;
use std::vec::IntoIter;

use super::arguments::{Reader, string_len};
use super::ast::{Comparison, Condition, Expression, Operand, Term};
use super::is_name_byte;
use crate::parts::{Kind, Problem, ProblemKind};
use crate::{Span, quoted};

const EQUALITIES: [(&str, Comparison); 4] = [
    ("===", Comparison::Identical),
    ("!==", Comparison::NotIdentical),
    ("==", Comparison::Equal),
    ("!=", Comparison::NotEqual),
];
const ORDERS: [(&str, Comparison); 4] = [
    ("<=", Comparison::LessOrEqual),
    (">=", Comparison::GreaterOrEqual),
    ("<", Comparison::Less),
    (">", Comparison::Greater),
];

enum Token {
    Operator(&'static str, Span),
    Value(Expression),
}

type Parsed<T> = Result<T, Problem>;

fn count(bytes: &[u8], is_wanted: impl Fn(u8) -> bool) -> usize {
    bytes.iter().take_while(|&&byte| is_wanted(byte)).count()
}

/// The length of the variable, string, integer or constant that `bytes` starts with.
fn term_len(bytes: &[u8]) -> Option<usize> {
    let after = |skipped: usize, len: usize| (len > 0).then_some(skipped + len);
    let sign = usize::from(bytes.starts_with(b"-"));
    match bytes {
        [b'$', name @ ..] => after(1, count(name, |byte| is_name_byte(byte) || byte == b'.')),
        _ => string_len(bytes).or(after(sign, count(&bytes[sign..], |byte| byte.is_ascii_digit()))).or_else(|| {
            ["true", "false", "null"].iter().find(|word| bytes.starts_with(word.as_bytes())).map(|word| word.len())
        }),
    }
}

/// The length of the filters that `bytes` starts with.
fn filters_len(bytes: &[u8]) -> usize {
    let mut at = 0;
    while bytes.get(at) == Some(&b'|') && bytes.get(at + 1).is_some_and(|&next| is_name_byte(next)) {
        at += 1 + count(&bytes[at + 1..], is_name_byte);
        while let Some(len) = bytes[at..].strip_prefix(b":").and_then(term_len) {
            at += 1 + len;
        }
    }
    at
}

fn syntax_error(span: Span, message: impl Into<String>) -> Problem {
    Problem::new(ProblemKind::Syntax, span, message)
}

impl Reader<'_> {
    pub(super) fn condition(&mut self, span: Span, tag: Span) -> Condition {
        let parsed = self.tokens(span).and_then(|tokens| {
            let mut parser = Parser { tokens: tokens.into_iter().peekable(), last: tag };
            let condition =
                parser.list("||", Condition::Any, |parser| parser.list("&&", Condition::All, Parser::test))?;
            match parser.tokens.next() {
                None => Ok(condition),
                Some(Token::Value(value)) => Err(syntax_error(value.span, "an operator is missing before this value")),
                Some(Token::Operator(_, span)) => {
                    Err(syntax_error(span, "this operator cannot follow here; join two comparisons with `&&`"))
                }
            }
        });
        parsed.unwrap_or_else(|problem| {
            self.parts.add(problem);
            Condition::All(Vec::new())
        })
    }

    fn tokens(&mut self, span: Span) -> Parsed<Vec<Token>> {
        let (text, mut tokens, mut rest) = (self.text, Vec::new(), &self.text[span]);
        while !rest.is_empty() {
            let (at, bytes) = (Span::of(rest, text).start(), rest.as_bytes());
            let mut operators = EQUALITIES.iter().chain(&ORDERS).map(|(sign, _)| *sign).chain(["&&", "||", "!"]);
            let len = if let Some(sign) = operators.find(|sign| rest.starts_with(sign)) {
                self.parts.mark(Kind::Operator, Span::at(at, sign.len()));
                tokens.push(Token::Operator(sign, Span::at(at, sign.len())));
                sign.len()
            } else if let Some(len) = term_len(bytes) {
                let len = len + if b"$\"'".contains(&bytes[0]) { filters_len(&bytes[len..]) } else { 0 };
                tokens.push(Token::Value(self.value(Span::at(at, len))?));
                len
            } else {
                return Err(unexpected(text, Span::of(rest, text)));
            };
            rest = rest[len..].trim_ascii_start();
        }
        Ok(tokens)
    }

    /// Here a number is PHP's: it may be negative, and a leading zero makes it octal.
    fn value(&mut self, span: Span) -> Parsed<Expression> {
        let written = &self.text[span];
        let digits = written.trim_start_matches('-');
        if !digits.starts_with(|first: char| first.is_ascii_digit()) {
            return Ok(self.expression(span));
        }
        let number = match digits.starts_with('0') {
            true => i64::from_str_radix(written, 8)
                .map_err(|_| syntax_error(span, "a leading zero makes a number octal, which this is not"))?,
            false => written.parse().unwrap_or(if digits == written { i64::MAX } else { i64::MIN }),
        };
        if let Some(decimal) = written.parse::<i64>().ok().filter(|&decimal| decimal != number) {
            let message = format!("a leading zero makes this number octal, so it is {number}");
            self.parts.add(Problem::new(ProblemKind::Misread, span, message).repaired_by(span, decimal.to_string()));
        }
        self.parts.mark(Kind::Constant, span);
        Ok(Expression { span, input: Operand { span, term: Term::Integer(number) }, filters: Vec::new() })
    }
}

fn unexpected(text: &str, rest: Span) -> Problem {
    let word = rest.words(text).next().unwrap_or(rest);
    let (written, before) = (&text[word], &text[..word.start()]);
    let replaced = |right: &str| {
        syntax_error(word, format!("`{written}` is no operator here; write `{right}`")).repaired_by(word, right)
    };
    let whole = before.trim_end_matches(|digit: char| digit.is_ascii_digit()).len();
    match written {
        "and" | "AND" | "&" => replaced("&&"),
        "or" | "OR" | "|" => replaced("||"),
        "not" => replaced("!"),
        "=" => replaced("=="),
        _ if written.starts_with(['(', ')']) => {
            syntax_error(word, "a condition cannot have parentheses; `&&` binds tighter than `||`, or nest two `if`")
        }
        _ if written.starts_with('.') && whole < before.len() => {
            let start = before[..whole].strip_suffix('-').map_or(whole, str::len);
            let number = Span::new(start, word.start() + 1 + count(&written.as_bytes()[1..], |b| b.is_ascii_digit()));
            syntax_error(number, "a condition cannot have a decimal number; put it in quotes")
                .repaired_by(number, format!("\"{}\"", &text[number]))
        }
        _ => syntax_error(word, format!("{} cannot stand in a condition; text needs quotes", quoted(written))),
    }
}

struct Parser {
    tokens: Peekable<IntoIter<Token>>,
    /// What is blamed if a value is missing.
    last: Span,
}

impl Parser {
    fn takes(&mut self, wanted: &str) -> bool {
        let found = self.tokens.next_if(|token| matches!(token, Token::Operator(sign, _) if *sign == wanted));
        if let Some(Token::Operator(_, span)) = found {
            self.last = span;
        }
        found.is_some()
    }

    fn list(
        &mut self,
        sign: &str,
        join: fn(Vec<Condition>) -> Condition,
        part: fn(&mut Parser) -> Parsed<Condition>,
    ) -> Parsed<Condition> {
        let mut parts = vec![part(self)?];
        while self.takes(sign) {
            parts.push(part(self)?);
        }
        Ok(if parts.len() == 1 { parts.remove(0) } else { join(parts) })
    }

    fn test(&mut self) -> Parsed<Condition> {
        self.comparison(&EQUALITIES, |parser| parser.comparison(&ORDERS, Parser::value))
    }

    fn comparison(
        &mut self,
        signs: &[(&str, Comparison)],
        side: fn(&mut Parser) -> Parsed<Condition>,
    ) -> Parsed<Condition> {
        let left = side(self)?;
        match signs.iter().find(|(sign, _)| self.takes(sign)) {
            Some((_, comparison)) => Ok(Condition::Compare(*comparison, Box::new([left, side(self)?]))),
            None => Ok(left),
        }
    }

    fn value(&mut self) -> Parsed<Condition> {
        let wrap = if self.takes("!") { Condition::Not } else { Condition::Value };
        match self.tokens.next() {
            Some(Token::Value(value)) => Ok(wrap(value)),
            Some(Token::Operator(_, span)) => Err(syntax_error(span, "a value is missing before this operator")),
            None => Err(syntax_error(self.last, "this condition lacks a value at its end")),
        }
    }
}
