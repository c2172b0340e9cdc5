//! Values, filter chains and conditions.

use super::ast::{Condition, Expression, Filter, Misfit, Operand, Operator, Term};
use super::{CATALOGUE, Loads, library_of};
use crate::catalogue::Category;
use crate::parts::{Kind, MAX_EXPRESSION_DEPTH, Parts, Problem, ProblemKind, Word};
use crate::{Span, quoted, with_stack};

pub(super) type Parsed<T> = Result<T, Problem>;

/// With how tightly each binds.
const OPERATORS: [(&[&str], Operator, u8); 12] = [
    (&["or"], Operator::Or, 1),
    (&["and"], Operator::And, 2),
    (&["in"], Operator::In, 4),
    (&["not", "in"], Operator::NotIn, 4),
    (&["is", "not"], Operator::IsNot, 5),
    (&["is"], Operator::Is, 5),
    (&["=="], Operator::Equal, 5),
    (&["!="], Operator::NotEqual, 5),
    (&["<"], Operator::Less, 5),
    (&["<="], Operator::LessOrEqual, 5),
    (&[">"], Operator::Greater, 5),
    (&[">="], Operator::GreaterOrEqual, 5),
];
const POWER_OF_NOT: u8 = 3;

#[derive(Default)]
pub(super) struct Reader<'a> {
    pub(super) text: &'a str,
    pub(super) parts: Parts,
    pub(super) foreign_names: Vec<(Category, Word)>,
    pub(super) misfits: Vec<Misfit>,
    pub(super) loads: Loads,
}

pub(super) fn syntax_error(span: Span, message: impl Into<String>) -> Problem {
    Problem::new(ProblemKind::Syntax, span, message)
}

pub(super) fn is_name_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

fn string_len(text: &str) -> Option<usize> {
    let (quote, mut at) = (text.bytes().next().filter(|first| b"\"'".contains(first))?, 1);
    loop {
        match *text.as_bytes().get(at)? {
            byte if byte == quote => return Some(at + 1),
            byte => at += 1 + usize::from(byte == b'\\'),
        }
    }
}

/// A tag's content, split at whitespace outside strings.
pub(super) fn words(text: &str, span: Span) -> Vec<Span> {
    let (mut words, mut rest, mut has_strings) = (Vec::new(), &text[span], true);
    while !rest.is_empty() {
        let mut len = rest.bytes().take_while(|byte| byte.is_ascii_graphic() && !b"\"'".contains(byte)).count();
        while let Some(next) = rest[len..].chars().next().filter(|next| !next.is_whitespace()) {
            let string = if has_strings { string_len(&rest[len..]) } else { None };
            has_strings &= string.is_some() || !"\"'".contains(next);
            len += string.unwrap_or(next.len_utf8());
        }
        words.push(Span::of(&rest[..len], text));
        rest = rest[len..].trim_start();
    }
    words
}

fn number(written: &str) -> Option<Term> {
    let is_numeric = written.trim_start_matches(['+', '-', '.']).starts_with(|first: char| first.is_ascii_digit());
    if !is_numeric {
        return None;
    }
    let float = || written.parse().ok().filter(|_| !written.ends_with('.')).map(Term::Float);
    written.parse().ok().map(Term::Integer).or_else(float)
}

impl<'a> Reader<'a> {
    pub(super) fn new(text: &'a str) -> Reader<'a> {
        Reader { text, ..Reader::default() }
    }

    pub(super) fn expression(&mut self, span: Span) -> Parsed<Expression> {
        let input = self.operand(span)?;
        let filters = self.filters(Span::new(input.span.end(), span.end()), false)?;
        self.parts.mark(Kind::Expression, span);
        Ok(Expression { span, input, filters })
    }

    /// Reads all of `span`. The `filter` tag has no `|` before its first.
    pub(super) fn filters(&mut self, span: Span, mut lacks_bar: bool) -> Parsed<Vec<Filter>> {
        let (text, mut rest) = (self.text, self.text[span].trim_start());
        let mut filters = Vec::with_capacity(usize::from(!rest.is_empty()));
        while !rest.is_empty() {
            let bar = Span::at(Span::of(rest, text).start(), usize::from(!std::mem::take(&mut lacks_bar)));
            if !bar.is_empty() {
                rest = rest.strip_prefix('|').ok_or_else(|| unexpected(text, Span::of(rest, text)))?.trim_start();
                self.parts.mark(Kind::Operator, bar);
            }
            let len = rest.find(|other| !is_name_character(other)).unwrap_or(rest.len());
            let name = Word::at(text, Span::of(&rest[..len], text));
            if len == 0 {
                return Err(syntax_error(bar, "a filter's name must follow this `|`"));
            }
            self.parts.mark(Kind::Function, name.span);
            let argument =
                rest[len..].strip_prefix(':').map(|after| self.argument(Span::of(after, text))).transpose()?;
            let whole = Span::new(name.span.start(), argument.as_ref().map_or(name.span, |one| one.span).end());
            let builtin = CATALOGUE.find(Category::Filter, &name.text);
            match builtin.map(|builtin| builtin.count_mistake(1 + usize::from(argument.is_some()))) {
                None => self.foreign_names.push((Category::Filter, name.clone())),
                Some(Some(mistake)) if library_of(Category::Filter, &name.text).is_some() => {
                    let problem = Problem::new(ProblemKind::Arguments, whole, mistake);
                    let name = name.clone();
                    self.misfits.push(Misfit { category: Category::Filter, name, problem, is_readable: true });
                }
                Some(Some(mistake)) => self.parts.report(ProblemKind::Arguments, whole, mistake),
                Some(None) => {}
            }
            filters.push(Filter { span: whole, name, builtin, arguments: Vec::from_iter(argument) });
            rest = text[whole.end()..span.end()].trim_start();
        }
        Ok(filters)
    }

    fn argument(&mut self, span: Span) -> Parsed<Operand> {
        let gap = Span::new(span.start(), span.trim(self.text).start());
        self.parts.mark(Kind::Operator, Span::at(span.start() - 1, 1));
        if gap.is_empty() || gap == span {
            return self.operand(span);
        }
        let colon = Span::new(span.start() - 1, gap.end());
        Err(syntax_error(colon, "a filter's argument must follow its `:` with no space").repaired_by(colon, ":"))
    }

    /// The value that `span` starts with.
    fn operand(&mut self, span: Span) -> Parsed<Operand> {
        let (text, rest) = (self.text, &self.text[span]);
        let translated = rest.strip_prefix("_(").and_then(string_len).filter(|len| rest[2 + len..].starts_with(')'));
        if let Some((skipped, len)) = translated.map(|len| (2, len)).or(string_len(rest).map(|len| (0, len))) {
            let (quote, inner) = rest[skipped..skipped + len - 1].split_at(1);
            let plain = inner.replace(&format!("\\{quote}"), quote).replace("\\\\", "\\");
            // Django doubles each `%` to look the text up, and `_()` does not undo that.
            let plain = if translated.is_some() { plain.replace('%', "%%") } else { plain };
            let span = Span::at(span.start(), len + skipped + skipped / 2);
            self.parts.mark(Kind::String, span);
            return Ok(Operand { span, term: Term::Text(plain.into()) });
        }
        let sign = usize::from(rest.starts_with(['-', '+']));
        let len =
            sign + rest[sign..].find(|other| !is_name_character(other) && other != '.').unwrap_or(rest.len() - sign);
        let (written, found) = (&rest[..len], Span::at(span.start(), len));
        let term = match (written, number(written)) {
            (_, Some(number)) => number,
            _ if sign > 0 || len == 0 => return Err(unexpected(text, span)),
            ("True" | "False", _) => Term::Bool(written == "True"),
            ("None", _) => Term::Null,
            _ if written.starts_with('_') || written.as_bytes().windows(2).any(|pair| pair == b"._") => {
                return Err(syntax_error(found, "the name of a variable or attribute cannot start with `_`"));
            }
            _ => Term::Variable(Word::keys_of(written, text)),
        };
        self.parts.mark(if matches!(term, Term::Variable(_)) { Kind::Variable } else { Kind::Constant }, found);
        Ok(Operand { span: found, term })
    }

    pub(super) fn condition(&mut self, mut words: &[Span], tag: Span) -> Parsed<Condition> {
        let condition = self.operation(&mut words, 0, &mut 0, tag)?;
        let Some(&extra) = words.first() else { return Ok(condition) };
        let right = match &self.text[extra] {
            "=" | "===" => "==",
            "!==" | "<>" => "!=",
            "&&" => "and",
            "||" => "or",
            other => return Err(syntax_error(extra, format!("an operator is missing before {}", quoted(other)))),
        };
        let message = format!("`{}` is no operator here; write `{right}`", &self.text[extra]);
        Err(syntax_error(extra, message).repaired_by(extra, right))
    }

    fn operator(&self, words: &[Span]) -> Option<(usize, Operator, u8)> {
        let written = |len: usize| words.iter().take(len).map(|&word| &self.text[word]);
        let found = OPERATORS.iter().find(|(signs, ..)| written(signs.len()).eq(signs.iter().copied()));
        found.map(|&(signs, operator, power)| (signs.len(), operator, power))
    }

    fn operation(&mut self, words: &mut &[Span], least: u8, size: &mut usize, tag: Span) -> Parsed<Condition> {
        *size += 1;
        if *size > MAX_EXPRESSION_DEPTH {
            return Err(Problem::expression_too_deep(tag));
        } else if self.operator(words).is_some() {
            return Err(syntax_error(words[0], "a value is missing before this operator"));
        }
        let &first = words.split_off_first().ok_or_else(|| syntax_error(tag, "this condition lacks a value"))?;
        let mut left = if &self.text[first] == "not" {
            self.parts.mark(Kind::Keyword, first);
            Condition::Not(Box::new(with_stack(|| self.operation(words, POWER_OF_NOT, size, tag))?))
        } else {
            Condition::Value(self.expression(first)?)
        };
        while let Some((len, operator, power)) = self.operator(words).filter(|(.., power)| *power > least) {
            let kind =
                if self.text[words[0]].starts_with(char::is_alphabetic) { Kind::Keyword } else { Kind::Operator };
            words[..len].iter().for_each(|&word| self.parts.mark(kind, word));
            *words = &words[len..];
            left = Condition::Binary(operator, Box::new([left, self.operation(words, power, size, tag)?]));
        }
        Ok(left)
    }
}

fn unexpected(text: &str, rest: Span) -> Problem {
    let advice = match text[rest].chars().next() {
        None => return syntax_error(rest, "a value is missing here"),
        Some('[') => "an item is read with a dot, as in `list.0`",
        Some('(' | ')') => "there are no calls or parentheses",
        Some('"' | '\'') => "is a quote missing?",
        Some('=' | '<' | '>' | '!') => "a comparison belongs in `if`, with spaces around its operator",
        Some(_) => "there is no JavaScript here, so work on values with filters, such as `add`",
    };
    syntax_error(rest, format!("{} cannot stand here; {advice}", quoted(&text[rest])))
}
