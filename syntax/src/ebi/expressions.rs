//! Ebi's expressions.

use super::CATALOGUE;
use crate::catalogue::Category;
use crate::code::{Code, Form, Operator, Parsed, Scanner, Unary, is_name_character, read_escape};
use crate::excerpt::Excerpt;
use crate::parts::{Kind, Parts, Problem, ProblemKind};

fn binary(token: &str) -> Option<(Operator, u16)> {
    use Operator::*;
    Some(match token {
        "or" | "||" => (Or, 10),
        "and" | "&&" => (And, 15),
        "|" => (BitOr, 16),
        "^" => (BitXor, 17),
        "&" => (BitAnd, 18),
        "==" => (Equal, 20),
        "!=" => (NotEqual, 20),
        "===" => (Identical, 20),
        "!==" => (NotIdentical, 20),
        "<" => (Less, 20),
        "<=" => (AtMost, 20),
        ">" => (Greater, 20),
        ">=" => (AtLeast, 20),
        "in" => (In, 20),
        "not" => (NotIn, 20),
        "matches" => (Matches, 20),
        ".." => (Range, 25),
        "+" => (Add, 30),
        "-" => (Subtract, 30),
        "~" => (Concatenate, 40),
        "*" => (Multiply, 60),
        "/" => (Divide, 60),
        "%" => (Remainder, 60),
        "**" => (Power, 200),
        _ => return None,
    })
}

/// A mistake is noted, and gives an expression that is nothing.
pub(super) fn parse(source: &Excerpt, parts: &mut Parts) -> Code {
    let parsed = Scanner::new(source, source.whole(), parts, false).all(|scanner| {
        let code = conditional(scanner)?;
        if !scanner.sees("=") {
            return Ok(code);
        }
        let problem = scanner.problem(ProblemKind::Syntax, "nothing can be assigned here; to compare, write `==`");
        Err(Problem { repair: Some((problem.span, "==".to_owned())), ..*problem }.into())
    });
    parsed.map_err(|problem| parts.add(*problem)).unwrap_or_default()
}

/// Marks the tokens of an expression that is not read.
pub(super) fn mark_tokens(source: &Excerpt, parts: &mut Parts) {
    Scanner::new(source, source.whole(), parts, false).mark_rest();
}

fn conditional(scanner: &mut Scanner) -> Parsed {
    let (start, mut code) = (scanner.at, binding(scanner, 0)?);
    while scanner.eat("?") {
        let result = if scanner.sees(":") { Code::default() } else { scanner.nested(conditional)? };
        let other = if scanner.eat(":") { scanner.nested(conditional)? } else { Code::default() };
        code = scanner.code(start, Form::Conditional, vec![code, result, other])?;
    }
    Ok(code)
}

/// An expression whose operators bind at least this tightly.
fn binding(scanner: &mut Scanner, least: u16) -> Parsed {
    let (start, mut left) = (scanner.at, scanner.nested(operand)?);
    while let Some((operator, level)) = binary(scanner.peek()).filter(|&(_, level)| level >= least) {
        let is_tight =
            scanner.at == scanner.last_end && scanner.rest()[1..].starts_with(|next: char| next.is_ascii_alphabetic());
        scanner.eat(scanner.peek());
        if operator == Operator::NotIn {
            scanner.expect("in")?;
        }
        let right = scanner.nested(|scanner| binding(scanner, level + u16::from(operator != Operator::Power)))?;
        let joins_names = operator == Operator::Subtract && is_tight && left.path().is_some() && right.path().is_some();
        left = scanner.code(start, Form::Binary(operator), vec![left, right])?;
        if joins_names {
            let message =
                "this subtracts; put spaces around the `-` if you mean that, else write the key as `this['a-b']`";
            scanner.parts.report(ProblemKind::Misread, left.span, message);
        }
    }
    Ok(left)
}

fn operand(scanner: &mut Scanner) -> Parsed {
    let start = scanner.at;
    let prefix = match scanner.peek() {
        "!" | "not" => Some((Unary::Not, 50)),
        "-" => Some((Unary::Negate, 500)),
        "+" => Some((Unary::Plus, 500)),
        _ => None,
    };
    if let Some((unary, level)) = prefix {
        scanner.eat(scanner.peek());
        let inner = binding(scanner, level)?;
        return scanner.code(start, Form::Unary(unary), vec![inner]);
    }
    let mut code = primary(scanner)?;
    loop {
        code = if scanner.eat(".") {
            let name = scanner.name(Kind::Variable)?;
            let property = scanner.code(start, Form::Property { name, is_optional: true }, vec![code])?;
            if !scanner.eat("(") {
                code = property;
                continue;
            }
            let operands = [property].into_iter().chain(scanner.list(")", conditional)?).collect();
            scanner.code(start, Form::Invoke, operands)?
        } else if scanner.eat("[") {
            let key = conditional(scanner)?;
            scanner.expect("]")?;
            scanner.code(start, Form::Index, vec![code, key])?
        } else {
            return Ok(code);
        };
    }
}

fn primary(scanner: &mut Scanner) -> Parsed {
    let (start, rest) = (scanner.at, scanner.rest());
    let (form, operands) = match rest.as_bytes() {
        [b'0'..=b'9', ..] => (scanner.number()?, Vec::new()),
        [b'"' | b'\'', ..] => (string(scanner)?, Vec::new()),
        [b'@', ..] => {
            let len = rest.len() - rest[1..].trim_start_matches(is_name_character).len();
            (Form::Variable(scanner.take(len, Kind::Variable).text), Vec::new())
        }
        _ if scanner.eat("(") => {
            let inner = conditional(scanner)?;
            return scanner.expect(")").map(|()| inner);
        }
        _ if scanner.eat("[") => (Form::Array, scanner.list("]", conditional)?),
        _ if scanner.eat("{") => (Form::Array, scanner.list("}", pair)?),
        _ if let Some(value) = scanner.keyword_value() => (value, Vec::new()),
        _ if scanner.sees_name() && scanner.after_next().starts_with('(') => call(scanner)?,
        _ if scanner.sees_name() => {
            let name = scanner.name(Kind::Variable)?;
            if name.text.starts_with("matches") {
                let message =
                    format!("Ebi cannot read a name that starts with `matches`; write `this['{}']`", name.text);
                scanner.parts.report(ProblemKind::ReferenceBug, name.span, message);
            }
            (Form::Variable(name.text), Vec::new())
        }
        _ => return Err(scanner.unexpected("a value")),
    };
    scanner.code(start, form, operands)
}

fn call(scanner: &mut Scanner) -> Parsed<(Form, Vec<Code>)> {
    let name = scanner.name(Kind::Function)?;
    scanner.eat("(");
    let arguments = scanner.list(")", conditional)?;
    if let Some(mistake) =
        CATALOGUE.find(Category::Function, &name.text).and_then(|builtin| builtin.count_mistake(arguments.len()))
    {
        scanner.parts.report(ProblemKind::Arguments, name.span, mistake);
    }
    Ok((Form::Call(name), arguments))
}

fn pair(scanner: &mut Scanner) -> Parsed {
    let start = scanner.at;
    let key = if scanner.sees_name() {
        let name = scanner.name(Kind::Parameter)?;
        scanner.code(start, Form::Text(name.text.as_bytes().into()), Vec::new())?
    } else {
        scanner.nested(primary)?
    };
    scanner.expect(":")?;
    let value = conditional(scanner)?;
    scanner.code(start, Form::Pair, vec![key, value])
}

fn string(scanner: &mut Scanner) -> Parsed<Form> {
    let len = scanner.quoted_len()?;
    let (mut rest, mut text) = (&scanner.rest()[1..len - 1], Vec::new());
    while let Some(at) = rest.find('\\') {
        text.extend(&rest.as_bytes()[..at]);
        let len = read_escape(&rest[at..], &[(b'a', 7), (b'b', 8), (b'\\', b'\\')], &mut text);
        rest = &rest[at + len.unwrap_or(1)..];
    }
    text.extend(rest.as_bytes());
    scanner.take(len, Kind::String);
    Ok(Form::Text(text.into()))
}
