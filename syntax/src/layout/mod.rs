//! LayoutProcessor: indented blocks, each with a prefix that says what it is.

mod commands;
mod lines;
mod parameters;
mod parser;
mod subset;

use std::sync::{Arc, LazyLock};

use smallvec::{SmallVec, smallvec};
pub use subset::{constants, functions, has_named_group, supported_arguments};

use crate::catalogue::Catalogue;
use crate::code::{Code, PLACEHOLDER, Scanner};
use crate::excerpt::Excerpt;
use crate::parts::{Parts, Problem, Word};
use crate::{Span, with_stack};

pub static CATALOGUE: LazyLock<Catalogue> = LazyLock::new(|| Catalogue::read(include_str!("catalogue.toml")));

pub const EXTENSION: &str = "layout";
/// The variable that holds a layout's parameter.
pub const PARAMETER: &str = "_param";
pub const SUPERGLOBALS: [&str; 8] = ["_GET", "_POST", "_COOKIE", "_REQUEST", "_SERVER", "_SESSION", "_FILES", "_ENV"];

/// What an application changes about how scripts are read.
#[derive(Clone, Debug)]
pub struct Grammar {
    pub placeholder: String,
    pub prefixes: Vec<char>,
    /// Each alias, in lower case, with its command.
    pub aliases: Vec<(String, String)>,
}

impl Default for Grammar {
    fn default() -> Grammar {
        Grammar { placeholder: PLACEHOLDER.to_owned(), prefixes: Vec::new(), aliases: Vec::new() }
    }
}

#[derive(Debug, Default)]
pub struct Template {
    pub parts: Parts,
    pub statements: Vec<Statement>,
}

#[derive(Debug)]
pub struct Statement {
    pub span: Span,
    pub action: Action,
}

#[derive(Debug)]
pub enum Action {
    /// It fails when it is reached.
    Invalid(Box<Problem>),
    Literal(Box<str>),
    Output(Code),
    /// Only the named variable outlives it.
    Assignment(Word, Code),
    Php(Code),
    Definition(Arc<Definition>),
    Call(Word, Excerpt),
    If(Vec<(Option<Code>, Vec<Statement>)>),
    Loop {
        list: Code,
        key: Option<Word>,
        item: Word,
        body: Vec<Statement>,
    },
    While(Code, Vec<Statement>),
    Break(usize),
    Continue,
    Return,
    Scope(Scope, Vec<Word>),
    Parameter(Parameter),
    /// A command that is not built in, and the text after it.
    Command(Word, Box<str>),
    /// One of the application's prefixes, and the text after it.
    Prefixed(char, Box<str>),
}

#[derive(Debug)]
pub struct Definition {
    pub name: Word,
    pub span: Span,
    /// As it reads with the placeholder left in.
    pub body: Vec<Statement>,
    /// The body's text, if it has the placeholder. A definition inside another has none: the outer one uses it up.
    pub text: Option<Excerpt>,
}

#[derive(Debug)]
pub enum Scope {
    Global,
    Caller,
    /// The layout that defined this one.
    Parent,
    From(Word),
}

/// What `!param` does with a text.
#[derive(Debug, Default)]
pub struct Parameter {
    /// In lower case.
    pub transformations: Vec<Word>,
    pub separator: Option<(Word, char)>,
    /// The least and the most parts.
    pub count: Option<(usize, usize)>,
    /// Each with what is done to its part.
    pub variables: Vec<(Word, Parameter)>,
}

pub fn parse(text: &str) -> Template {
    parse_script(&Excerpt::of(text, Span::at(0, text.len())), &Grammar::default())
}

pub fn parse_script(script: &Excerpt, grammar: &Grammar) -> Template {
    parser::parse(script, grammar)
}

/// A call's parameter as `$_param` holds it.
pub fn plain_parameter(parameter: &Excerpt) -> Excerpt {
    lines::unindented(parameter, parameter.whole())
}

/// Reads a text as the transformation `string`, `expr` or `php` does.
pub fn parse_transformed(transformation: &str, text: &Excerpt) -> Result<Code, Box<Problem>> {
    let mut parts = Parts::default();
    let mut scanner = Scanner::new(text, text.whole(), &mut parts, true);
    match transformation {
        "string" => scanner.output_string(),
        "expr" if text.text().is_empty() => Ok(Code::default()),
        "expr" => scanner.all(Scanner::expression),
        _ => scanner.all(|scanner| scanner.statements(&[])),
    }
}

impl Statement {
    /// The lists of statements right inside it.
    pub fn bodies(&self) -> SmallVec<[&[Statement]; 2]> {
        match &self.action {
            Action::Definition(definition) => smallvec![&definition.body[..]],
            Action::If(arms) => arms.iter().map(|(_, body)| &body[..]).collect(),
            Action::Loop { body, .. } | Action::While(_, body) => smallvec![&body[..]],
            _ => SmallVec::new(),
        }
    }

    /// Its own PHP.
    pub fn code(&self) -> SmallVec<[&Code; 2]> {
        match &self.action {
            Action::If(arms) => arms.iter().filter_map(|(condition, _)| condition.as_ref()).collect(),
            Action::Output(code)
            | Action::Assignment(_, code)
            | Action::Php(code)
            | Action::While(code, _)
            | Action::Loop { list: code, .. } => smallvec![code],
            _ => SmallVec::new(),
        }
    }
}

pub fn each_statement<'a>(statements: &'a [Statement], visit: &mut impl FnMut(&'a Statement)) {
    for statement in statements {
        visit(statement);
        for body in statement.bodies() {
            with_stack(|| each_statement(body, visit));
        }
    }
}

impl Parameter {
    /// Into how many parts the text is split, at least and at most.
    pub fn bounds(&self) -> (usize, usize) {
        self.count
            .unwrap_or((self.variables.len(), if self.variables.len() < 2 { usize::MAX } else { self.variables.len() }))
    }

    /// Visits itself and the parameters of its variables.
    pub fn each<'a>(&'a self, visit: &mut impl FnMut(&'a Parameter)) {
        visit(self);
        self.variables.iter().for_each(|(_, inner)| inner.each(visit));
    }
}
