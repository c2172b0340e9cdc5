//! PHP's expressions.

use super::{Code, Form, Operator, Parsed, Scanner, Unary, lower};
use crate::parts::{Kind, Problem, ProblemKind, Word};

const ASSIGNMENT: u8 = 5;
const CONDITIONAL: u8 = 6;
const NOT: u8 = 19;
const INSTANCE_OF: u8 = 20;
const PREFIX: u8 = 21;

fn binary(token: &str) -> Option<(Operator, u8)> {
    use Operator::*;
    Some(match &*lower(token) {
        "or" => (Or, 1),
        "xor" => (Xor, 2),
        "and" => (And, 3),
        "??" => (Coalesce, 7),
        "||" => (Or, 8),
        "&&" => (And, 9),
        "|" => (BitOr, 10),
        "^" => (BitXor, 11),
        "&" => (BitAnd, 12),
        "==" => (Equal, 13),
        "!=" | "<>" => (NotEqual, 13),
        "===" => (Identical, 13),
        "!==" => (NotIdentical, 13),
        "<=>" => (Compare, 13),
        "<" => (Less, 14),
        "<=" => (AtMost, 14),
        ">" => (Greater, 14),
        ">=" => (AtLeast, 14),
        "." => (Concatenate, 15),
        "<<" => (ShiftLeft, 16),
        ">>" => (ShiftRight, 16),
        "+" => (Add, 17),
        "-" => (Subtract, 17),
        "*" => (Multiply, 18),
        "/" => (Divide, 18),
        "%" => (Remainder, 18),
        "**" => (Power, 22),
        _ => return None,
    })
}

fn cast(name: &str) -> Option<Unary> {
    Some(match &*name.to_ascii_lowercase() {
        "int" | "integer" => Unary::ToInteger,
        "float" | "double" => Unary::ToFloat,
        "string" | "binary" => Unary::ToText,
        "bool" | "boolean" => Unary::ToBool,
        "array" => Unary::ToArray,
        "object" => Unary::ToObject,
        _ => return None,
    })
}

fn is_target(code: &Code) -> bool {
    matches!(code.form, Form::Variable(_) | Form::Index | Form::Property { .. } | Form::Member(_) | Form::Array)
}

impl Scanner<'_> {
    pub(super) fn unsupported(&self, what: &str) -> Box<Problem> {
        self.problem(ProblemKind::Unsupported, format!("{what} is not supported"))
    }

    pub(crate) fn expression(&mut self) -> Parsed {
        self.binding(0)
    }

    /// An expression whose operators bind at least this tightly.
    fn binding(&mut self, least: u8) -> Parsed {
        let start = self.at;
        let mut left = self.nested(Self::prefixed)?;
        loop {
            left = if least <= CONDITIONAL && self.sees("?") && !self.rest().starts_with("?>") {
                self.eat("?");
                let result = if self.sees(":") { Code::default() } else { self.nested(Self::expression)? };
                self.expect(":")?;
                let other = self.nested(|scanner| scanner.binding(CONDITIONAL + 1))?;
                if self.sees("?")
                    && !(result.is_nothing() && self.after_next().starts_with(':'))
                    && !self.rest().starts_with("?>")
                {
                    return Err(self.problem(ProblemKind::Syntax, "one `? :` after another needs parentheses"));
                }
                self.code(start, Form::Conditional, vec![left, result, other])?
            } else if self.rest().starts_with("|>") {
                return Err(self.unsupported("the pipe operator"));
            } else if least <= INSTANCE_OF && self.eat("instanceof") {
                let class = self.class_name()?;
                self.code(start, Form::InstanceOf(class), vec![left])?
            } else if let Some((operator, level)) = binary(self.peek()).filter(|&(_, level)| level >= least) {
                self.eat(self.peek());
                let groups_left = !matches!(operator, Operator::Power | Operator::Coalesce);
                let right = self.nested(|scanner| scanner.binding(level + u8::from(groups_left)))?;
                self.code(start, Form::Binary(operator), vec![left, right])?
            } else {
                return Ok(left);
            };
        }
    }

    fn prefixed(&mut self) -> Parsed {
        let start = self.at;
        let inside = self
            .rest()
            .strip_prefix('(')
            .and_then(|rest| Some(rest[..rest.bytes().take(16).position(|byte| byte == b')')?].trim()));
        let (form, level) = match &*lower(self.peek()) {
            "(" if let Some((name, unary)) = inside.and_then(|name| Some((name, cast(name)?))) => {
                self.eat("(");
                self.eat(name);
                (Form::Unary(unary), PREFIX)
            }
            "!" => (Form::Unary(Unary::Not), NOT),
            "-" => (Form::Unary(Unary::Negate), PREFIX),
            "+" => (Form::Unary(Unary::Plus), PREFIX),
            "~" => (Form::Unary(Unary::Complement), PREFIX),
            "@" => (Form::Unary(Unary::Silence), PREFIX),
            "clone" => (Form::Unary(Unary::Clone), PREFIX),
            sign @ ("++" | "--") => (Form::Step { by: if sign == "++" { 1 } else { -1 }, is_prefix: true }, u8::MAX),
            "print" | "include" | "include_once" | "require" | "require_once" | "throw" => {
                (Form::Call(self.source.word(start..start + self.peek().len())), ASSIGNMENT)
            }
            _ => return self.assignment(),
        };
        self.eat(self.peek());
        let operand = self.binding(level)?;
        self.code(start, form, vec![operand])
    }

    fn assignment(&mut self) -> Parsed {
        let (start, target) = (self.at, self.operand()?);
        let operator = match self.peek() {
            _ if !is_target(&target) => return Ok(target),
            sign @ ("++" | "--") => {
                self.eat(sign);
                return self.code(
                    start,
                    Form::Step { by: if sign == "++" { 1 } else { -1 }, is_prefix: false },
                    vec![target],
                );
            }
            "=" => None,
            token => match token.strip_suffix('=').filter(|_| binary(token).is_none()).and_then(binary) {
                Some((operator, _)) => Some(operator),
                None => return Ok(target),
            },
        };
        self.eat(self.peek());
        let (value_start, is_reference) = (self.at, operator.is_none() && self.eat("&"));
        let mut value = self.binding(ASSIGNMENT)?;
        if is_reference {
            value = self.code(value_start, Form::Unary(Unary::Reference), vec![value])?;
        }
        self.code(start, Form::Assign(operator), vec![target, value])
    }

    /// A value with the keys, properties and calls behind it.
    pub(super) fn operand(&mut self) -> Parsed {
        let (start, mut code) = (self.at, self.primary()?);
        loop {
            let (form, more) = if self.eat("[") {
                let key = if self.sees("]") { Code::default() } else { self.expression()? };
                self.expect("]")?;
                (Form::Index, vec![key])
            } else if let arrow @ ("->" | "?->") = self.peek() {
                self.eat(arrow);
                if self.rest().starts_with(['$', '{']) {
                    return Err(self.unsupported("a computed name of a property"));
                }
                let kind = if self.after_next().starts_with('(') { Kind::Function } else { Kind::Variable };
                (Form::Property { name: self.name(kind)?, is_optional: arrow == "?->" }, Vec::new())
            } else if self.sees("(") {
                (Form::Invoke, self.arguments()?)
            } else if self.sees("::") {
                return Err(self.unsupported("a computed name of a class"));
            } else {
                return Ok(code);
            };
            code = self.code(start, form, [code].into_iter().chain(more).collect())?;
        }
    }

    fn arguments(&mut self) -> Parsed<Vec<Code>> {
        self.expect("(")?;
        self.list(")", |scanner| {
            if scanner.sees_name() && scanner.after_next().starts_with(':') && !scanner.after_next().starts_with("::") {
                return Err(scanner.unsupported("a named argument"));
            }
            scanner.spreadable()
        })
    }

    fn spreadable(&mut self) -> Parsed {
        let start = self.at;
        if self.sees("&") || (self.sees("...") && self.after_next().starts_with(')')) {
            return Err(self.unsupported(&format!("`{}` in this place", self.peek())));
        }
        let (spreads, value) = (self.eat("..."), self.expression()?);
        if spreads { self.code(start, Form::Spread, vec![value]) } else { Ok(value) }
    }

    fn items(&mut self, closer: &str) -> Parsed<Vec<Code>> {
        self.list(closer, |scanner| {
            let start = scanner.at;
            let first = if scanner.sees(",") { Code::default() } else { scanner.spreadable()? };
            if !scanner.eat("=>") {
                return Ok(first);
            }
            let value = scanner.spreadable()?;
            scanner.code(start, Form::Pair, vec![first, value])
        })
    }

    pub(super) fn variable(&mut self) -> Parsed {
        if self.rest().starts_with("${") {
            return Err(self.unsupported("a computed name of a variable"));
        }
        let variable = self.bare_variable();
        self.skip_gaps();
        variable
    }

    pub(super) fn class_name(&mut self) -> Parsed<Word> {
        self.eat("\\");
        if ["$", "(", "class", "readonly"].iter().any(|token| self.sees(token)) || self.after_next().starts_with('\\') {
            return Err(self.unsupported("a class that is anonymous, computed or in a namespace"));
        }
        self.name(Kind::Name)
    }

    pub(super) fn in_parentheses(&mut self) -> Parsed {
        self.expect("(")?;
        let inner = self.expression()?;
        self.expect(")").map(|()| inner)
    }

    fn primary(&mut self) -> Parsed {
        let start = self.at;
        let (form, operands) = match self.rest().as_bytes() {
            [b'$', ..] => return self.variable(),
            [b'(', ..] => return self.in_parentheses(),
            [b'"', ..] => return self.double_quoted(),
            [b'`', ..] => {
                let command = self.double_quoted()?;
                (Form::Call(Word { text: "shell_exec".into(), span: command.span }), vec![command])
            }
            [b'\'', ..] => (self.single_quoted()?, Vec::new()),
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => (self.number()?, Vec::new()),
            [b'<', b'<', b'<', ..] => return Err(self.unsupported("a heredoc")),
            _ if self.eat("[") => (Form::Array, self.items("]")?),
            _ if self.eat("\\") || self.sees_name() => self.named()?,
            _ => return Err(self.unexpected("a value")),
        };
        self.code(start, form, operands)
    }

    fn named(&mut self) -> Parsed<(Form, Vec<Code>)> {
        let (name, after) = (self.peek().to_ascii_lowercase(), self.after_next());
        let form = match &*name {
            _ if after.starts_with('\\') && name != "new" => return Err(self.unsupported("a namespace")),
            _ if after.starts_with("::") => {
                let class = self.name(Kind::Name)?;
                self.eat("::");
                if self.sees("{") {
                    return Err(self.unsupported("a computed name of a constant or method"));
                }
                let sigil = usize::from(self.rest().starts_with('$'));
                let mut member = if sigil == 1 { self.variable_name()? } else { self.name(Kind::Function)? };
                if sigil == 1 && self.sees("(") {
                    return Err(self.unsupported("a computed name of a method"));
                }
                member.text = ["$".repeat(sigil), member.text.into()].concat().into();
                Form::Member(Box::new([class, member]))
            }
            "b" if ["\"", "'", "<<<"].iter().any(|quote| self.rest()[1..].starts_with(quote)) => {
                return Err(self.unsupported("the prefix `b` of a string"));
            }
            "yield" => return Err(self.unsupported("`yield`")),
            "array" | "list" => {
                self.eat(&name);
                self.expect("(")?;
                return Ok((Form::Array, self.items(")")?));
            }
            "new" => {
                self.eat(&name);
                let class = self.class_name()?;
                return Ok((Form::New(class), if self.sees("(") { self.arguments()? } else { Vec::new() }));
            }
            "match" if after.starts_with('(') => return Ok((Form::Match, self.arms()?)),
            "function" | "fn" | "static" => {
                self.eat("static");
                Form::Closure(self.function()?.into())
            }
            _ if after.starts_with('(') => return Ok((Form::Call(self.name(Kind::Function)?), self.arguments()?)),
            "exit" | "die" => Form::Call(self.name(Kind::Function)?),
            _ if let Some(value) = self.keyword_value() => value,
            _ => Form::Constant(self.name(Kind::Constant)?.text),
        };
        Ok((form, Vec::new()))
    }

    fn arms(&mut self) -> Parsed<Vec<Code>> {
        self.eat("match");
        let subject = self.in_parentheses()?;
        self.expect("{")?;
        let arms = self.list("}", |scanner| {
            let start = scanner.at;
            if scanner.eat("default") {
                scanner.eat(",");
            }
            let values = scanner.list("=>", Self::expression)?;
            let (values, result) = (scanner.code(start, Form::Array, values)?, scanner.expression()?);
            scanner.code(start, Form::Pair, vec![values, result])
        })?;
        Ok([subject].into_iter().chain(arms).collect())
    }
}
