//! PHP's statements.

use super::{Code, Form, Parsed, Scanner};
use crate::parts::{Kind, ProblemKind};

const UNSUPPORTED: [&str; 11] =
    ["try", "namespace", "use", "interface", "trait", "enum", "declare", "goto", "abstract", "readonly", "?"];

impl Scanner<'_> {
    /// Statements up to the end of the text, or up to one of these words.
    pub(crate) fn statements(&mut self, closers: &[&str]) -> Parsed {
        let (start, mut statements) = (self.at, Vec::new());
        while !self.rest().is_empty() && !closers.iter().any(|closer| self.sees(closer)) {
            statements.push(self.nested(Self::statement)?);
        }
        self.code(start, Form::Block, statements)
    }

    pub(super) fn block(&mut self) -> Parsed {
        self.expect("{")?;
        let block = self.statements(&["}"])?;
        self.expect("}").map(|()| block)
    }

    /// The last statement needs no `;`: the engine adds one, unless a comment swallows it.
    pub(super) fn end_statement(&mut self) -> Parsed<()> {
        let gap = &self.source.text()[self.last_end..self.at];
        if self.rest().starts_with("?>") {
            Err(self.unsupported("leaving PHP with `?>`"))
        } else if !self.rest().is_empty() {
            self.expect(";")
        } else if gap.trim().is_empty() || gap.ends_with("*/") {
            Ok(())
        } else {
            let problem = self.problem(ProblemKind::Syntax, "a comment can only follow a statement that ends in `;`");
            Err(problem.repaired_by(self.source.span(self.last_end - 1..self.last_end).end_point(), ";").into())
        }
    }

    fn statement(&mut self) -> Parsed {
        let (start, word) = (self.at, self.peek().to_ascii_lowercase());
        let is_declaration = self.after_next().starts_with(|next: char| super::is_name_character(next) || next == '$');
        let (form, operands) = match &*word {
            "{" => return self.block(),
            ";" if self.eat(";") => (Form::Block, Vec::new()),
            "if" => (Form::If, self.branches()?),
            "while" | "for" | "foreach" | "switch" | "do" if self.eat(&word) => self.control(&word)?,
            "function" if is_declaration => (Form::Function(self.function()?.into()), Vec::new()),
            "class" | "final" if is_declaration => (Form::Class(self.class()?.into()), Vec::new()),
            "static" if self.after_next().starts_with('$') => return Err(self.unsupported("a static variable")),
            _ if UNSUPPORTED.contains(&&*word) && !self.after_next().starts_with("::") => {
                return Err(self.unsupported(&format!("`{}`", if word == "?" { "?>" } else { &word })));
            }
            _ if self.sees_label() => return Err(self.unsupported("a label")),
            _ => {
                let simple = self.simple_statement(&word)?;
                return self.end_statement().map(|()| simple);
            }
        };
        self.code(start, form, operands)
    }

    fn sees_label(&self) -> bool {
        let after = self.after_next();
        let is_keyword = self.sees("else") || self.sees("default");
        self.sees_name() && !is_keyword && after.starts_with(':') && !after.starts_with("::")
    }

    fn separated(&mut self, item: fn(&mut Self) -> Parsed) -> Parsed<Vec<Code>> {
        let mut items = vec![item(self)?];
        while self.eat(",") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn simple_statement(&mut self, word: &str) -> Parsed {
        let start = self.at;
        let (form, operands) = match word {
            "echo" => (Form::Call(self.name(Kind::Keyword)?), self.separated(Self::expression)?),
            "global" if self.eat(word) => (Form::Global, self.separated(Self::variable)?),
            "return" if self.eat(word) => (Form::Return, vec![self.optional(";")?]),
            "break" | "continue" if self.eat(word) => {
                let levels =
                    if let Form::Integer(levels @ 1..) = self.optional(";")?.form { levels as usize } else { 1 };
                (if word == "break" { Form::Break(levels) } else { Form::Continue(levels) }, Vec::new())
            }
            "const" => {
                let keyword = self.name(Kind::Keyword)?;
                let constant = self.constant()?;
                if self.sees(",") {
                    return Err(self.unsupported("a second constant in one `const`"));
                }
                let name = self.code(start, Form::Text(constant.name.text.as_bytes().into()), Vec::new())?;
                (Form::Call(crate::parts::Word { text: "define".into(), ..keyword }), vec![name, constant.default])
            }
            _ => return self.expression(),
        };
        self.code(start, form, operands)
    }

    fn optional(&mut self, closer: &str) -> Parsed {
        if self.sees(closer) || self.rest().is_empty() { Ok(Code::default()) } else { self.expression() }
    }

    /// A statement, or `: … end…;`.
    fn body(&mut self, keyword: &str) -> Parsed {
        if !self.eat(":") {
            return self.nested(Self::statement);
        }
        let closer = format!("end{keyword}");
        let body = self.statements(&[&closer])?;
        self.expect(&closer)?;
        self.end_statement().map(|()| body)
    }

    fn branches(&mut self) -> Parsed<Vec<Code>> {
        let (mut operands, mut has_colons) = (Vec::new(), false);
        self.eat("if");
        loop {
            let is_last = !operands.is_empty() && !self.eat("elseif") && self.eat("else") && !self.eat("if");
            operands.push(if is_last { Code::default() } else { self.in_parentheses()? });
            has_colons |= self.eat(":");
            operands.push(if has_colons {
                self.statements(&["elseif", "else", "endif"])?
            } else {
                self.nested(Self::statement)?
            });
            if is_last || !(self.sees("elseif") || self.sees("else")) {
                break;
            }
        }
        if has_colons {
            self.expect("endif")?;
            self.end_statement()?;
        }
        Ok(operands)
    }

    fn control(&mut self, keyword: &str) -> Parsed<(Form, Vec<Code>)> {
        let nothing = Code::default;
        Ok(match keyword {
            "while" => (
                Form::Loop { runs_first: false },
                vec![nothing(), self.in_parentheses()?, nothing(), self.body(keyword)?],
            ),
            "do" => {
                let body = self.nested(Self::statement)?;
                self.expect("while")?;
                let condition = self.in_parentheses()?;
                self.end_statement()?;
                (Form::Loop { runs_first: true }, vec![nothing(), condition, nothing(), body])
            }
            "for" => {
                self.expect("(")?;
                let (start, first) = (self.at, self.list(";", Self::expression)?);
                let (first, condition) = (self.code(start, Form::Block, first)?, self.optional(";")?);
                if self.sees(",") {
                    return Err(self.unsupported("a second condition in `for`"));
                }
                self.expect(";")?;
                let (start, step) = (self.at, self.list(")", Self::expression)?);
                (
                    Form::Loop { runs_first: false },
                    vec![first, condition, self.code(start, Form::Block, step)?, self.body(keyword)?],
                )
            }
            "foreach" => {
                self.expect("(")?;
                let list = self.expression()?;
                self.expect("as")?;
                let (mut is_by_reference, mut key, mut value) = (self.eat("&"), nothing(), self.nested(Self::operand)?);
                if self.eat("=>") {
                    is_by_reference = self.eat("&");
                    key = std::mem::replace(&mut value, self.nested(Self::operand)?);
                }
                self.expect(")")?;
                (Form::Foreach { is_by_reference }, vec![list, key, value, self.body(keyword)?])
            }
            _ => (Form::Switch, self.cases()?),
        })
    }

    fn cases(&mut self) -> Parsed<Vec<Code>> {
        let mut operands = vec![self.in_parentheses()?];
        let closer = if self.eat(":") { "endswitch" } else { self.expect("{").map(|()| "}")? };
        self.eat(";");
        while !self.eat(closer) {
            operands.push(if self.eat("default") {
                Code::default()
            } else {
                self.expect("case").and_then(|()| self.expression())?
            });
            if !self.eat(";") {
                self.expect(":")?;
            }
            operands.push(self.statements(&["case", "default", closer])?);
        }
        Ok(operands)
    }
}
