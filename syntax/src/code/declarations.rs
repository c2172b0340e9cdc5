//! PHP's functions and classes.

use super::{Class, Code, Form, Function, Modifiers, Parsed, Scanner, Variable};
use crate::parts::{Kind, Word};

impl Scanner<'_> {
    pub(crate) fn variable_name(&mut self) -> Parsed<Word> {
        let variable = self.variable()?;
        Ok(variable.path().into_iter().flatten().next().unwrap_or_default())
    }

    fn modifiers(&mut self) -> Modifiers {
        let mut modifiers = Modifiers::default();
        loop {
            match &*self.peek().to_ascii_lowercase() {
                "public" | "var" => modifiers.is_public = Some(true),
                "private" | "protected" => modifiers.is_public = Some(false),
                "static" => modifiers.is_static = true,
                "final" | "readonly" => {}
                _ => return modifiers,
            }
            self.eat(self.peek());
        }
    }

    fn declared_type(&mut self) -> Parsed<Box<str>> {
        let mut written = String::new();
        while self.sees_name() || matches!(self.peek(), "?" | "|" | "\\") {
            written.push_str(&self.take(self.peek().len(), Kind::Keyword).text);
        }
        let joins_types = self.sees("&") && !self.after_next().starts_with(['$', '.']);
        if joins_types || self.sees("(") {
            return Err(self.unsupported(&format!("`{}` in a type or a visibility", self.peek())));
        }
        Ok(written.to_ascii_lowercase().into())
    }

    fn declared_variable(&mut self, modifiers: Modifiers) -> Parsed<Variable> {
        let (takes, is_reference, is_variadic) = (self.declared_type()?, self.eat("&"), self.eat("..."));
        let name = self.variable_name()?;
        let default = if self.eat("=") { self.expression()? } else { Code::default() };
        if self.sees("{") && modifiers.is_public.is_some() {
            return Err(self.unsupported("a property's hook"));
        }
        Ok(Variable { name, default, is_reference, is_variadic, modifiers, takes })
    }

    pub(super) fn constant(&mut self) -> Parsed<Variable> {
        if self.sees("?") || self.after_next().starts_with(|next: char| next == '|' || next.is_ascii_alphabetic()) {
            return Err(self.unsupported("a constant's type"));
        }
        let name = self.name(Kind::Constant)?;
        self.expect("=")?;
        Ok(Variable { name, default: self.expression()?, ..Variable::default() })
    }

    fn parameters(&mut self) -> Parsed<Vec<Variable>> {
        self.expect("(")?;
        self.list(")", |scanner| {
            let modifiers = scanner.modifiers();
            scanner.declared_variable(modifiers)
        })
    }

    pub(super) fn function(&mut self) -> Parsed<Function> {
        let is_arrow = self.eat("fn");
        if !is_arrow {
            self.expect("function")?;
        }
        if self.sees("&") {
            return Err(self.unsupported("returning a reference"));
        }
        let name = if self.sees_name() { self.name(Kind::Function)? } else { Word::default() };
        let parameters = self.parameters()?;
        let captures = if self.eat("use") { self.parameters()? } else { Vec::new() };
        if self.eat(":") {
            self.declared_type()?;
        }
        let body = if is_arrow {
            self.expect("=>")?;
            let (start, result) = (self.at, self.expression()?);
            self.code(start, Form::Return, vec![result])?
        } else {
            self.block()?
        };
        Ok(Function { name, parameters, captures, is_arrow, body, ..Function::default() })
    }

    pub(super) fn class(&mut self) -> Parsed<Class> {
        self.eat("final");
        if self.sees("readonly") {
            return Err(self.unsupported("`readonly`"));
        }
        self.expect("class")?;
        let mut class = Class { name: self.name(Kind::Name)?, ..Class::default() };
        class.parent = self.eat("extends").then(|| self.class_name()).transpose()?;
        if self.sees("implements") {
            return Err(self.unsupported("`implements`"));
        }
        self.expect("{")?;
        while !self.eat("}") {
            let modifiers = self.modifiers();
            let name = String::from_iter(self.after_next().chars().take_while(|&part| super::is_name_character(part)))
                .to_ascii_lowercase();
            if self.sees("use")
                || (self.sees("function") && name.starts_with("__") && !matches!(&*name, "__construct" | "__tostring"))
            {
                return Err(self.unsupported("a trait, or a magic method besides `__construct` and `__toString`,"));
            } else if self.sees("function") {
                class.methods.push(Function { modifiers, ..self.function()? }.into());
            } else if self.eat("const") {
                class.constants.extend(self.list(";", Self::constant)?);
            } else if self.rest().is_empty() {
                self.expect("}")?;
            } else {
                class.properties.extend(self.list(";", |scanner| scanner.declared_variable(modifiers))?);
            }
        }
        Ok(class)
    }
}
