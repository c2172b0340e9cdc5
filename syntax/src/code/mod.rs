//! Expressions and statements with PHP's meaning, as Ebi and LayoutProcessor write them.

mod declarations;
mod expressions;
mod scanner;
mod statements;
mod strings;

use std::sync::Arc;

pub(crate) use scanner::{Parsed, Scanner, is_name_character, lower};
pub(crate) use strings::read_escape;

use crate::parts::{Problem, Word};
use crate::{ShortText, Span, with_stack};

/// What stands for a layout's parameter in its text.
pub const PLACEHOLDER: &str = "$$";

#[derive(Debug, Default)]
pub struct Code {
    pub span: Span,
    pub form: Form,
    pub operands: Vec<Code>,
    depth: usize,
}

/// The comments name the operands.
#[derive(Debug, Default)]
pub enum Form {
    /// A part that is left out.
    #[default]
    Nothing,
    Null,
    Bool(bool),
    Integer(i64),
    Float(f64),
    Text(Box<[u8]>),
    /// The pieces of a string with variables in it.
    Interpolation,
    Variable(ShortText),
    Constant(ShortText),
    /// Class, and a constant's name or a `$name`.
    Member(Box<[Word; 2]>),
    /// Items.
    Array,
    /// Key and value of an item.
    Pair,
    /// The array whose items stand here.
    Spread,
    /// Container and key.
    Index,
    /// Object.
    Property {
        name: Word,
        is_optional: bool,
    },
    /// Arguments. `isset`, `echo`, `include` and the like count as functions.
    Call(Word),
    /// What is called, then arguments.
    Invoke,
    /// Arguments.
    New(Word),
    /// Object.
    InstanceOf(Word),
    Unary(Unary),
    Binary(Operator),
    /// Condition, result, other result.
    Conditional,
    /// Target and value.
    Assign(Option<Operator>),
    /// Target.
    Step {
        by: i64,
        is_prefix: bool,
    },
    /// Subject, then a pair of an array of values and a result for each arm. The default has no values.
    Match,
    Closure(Arc<Function>),
    /// PHP that cannot be read here. It fails with this message when it is reached.
    Unsupported(Box<str>),

    /// Statements.
    Block,
    /// Conditions and bodies in turn.
    If,
    /// Start, condition, step and body.
    Loop {
        runs_first: bool,
    },
    /// Array, key, value and body.
    Foreach {
        is_by_reference: bool,
    },
    /// Subject, then a value and a body for each case.
    Switch,
    Break(usize),
    Continue(usize),
    /// Value.
    Return,
    /// Variables.
    Global,
    Function(Arc<Function>),
    Class(Arc<Class>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Not,
    Negate,
    Plus,
    Complement,
    /// `@`
    Silence,
    /// `&`
    Reference,
    Clone,
    ToInteger,
    ToFloat,
    ToText,
    ToBool,
    ToArray,
    ToObject,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    Concatenate,
    BitAnd,
    BitOr,
    BitXor,
    ShiftLeft,
    ShiftRight,
    Equal,
    NotEqual,
    Identical,
    NotIdentical,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Compare,
    And,
    Or,
    Xor,
    Coalesce,
    In,
    NotIn,
    Matches,
    Range,
}

#[derive(Debug, Default)]
pub struct Function {
    pub name: Word,
    pub parameters: Vec<Variable>,
    /// What a closure `use`s.
    pub captures: Vec<Variable>,
    /// An arrow function sees all variables around it.
    pub is_arrow: bool,
    pub modifiers: Modifiers,
    pub body: Code,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Modifiers {
    pub is_static: bool,
    /// `None` if no visibility is written.
    pub is_public: Option<bool>,
}

/// A parameter, a property or a class's constant.
#[derive(Debug, Default)]
pub struct Variable {
    pub name: Word,
    pub default: Code,
    pub is_reference: bool,
    pub is_variadic: bool,
    pub modifiers: Modifiers,
    /// The type that it declares, in lower case.
    pub takes: Box<str>,
}

#[derive(Debug, Default)]
pub struct Class {
    pub name: Word,
    pub parent: Option<Word>,
    pub constants: Vec<Variable>,
    pub properties: Vec<Variable>,
    pub methods: Vec<Arc<Function>>,
}

impl Code {
    pub(crate) fn unsupported(problem: &Problem) -> Code {
        Code { span: problem.span, form: Form::Unsupported(problem.message[..].into()), ..Code::default() }
    }

    pub fn is_nothing(&self) -> bool {
        matches!(self.form, Form::Nothing)
    }

    pub fn as_text(&self) -> Option<&str> {
        if let Form::Text(text) = &self.form { str::from_utf8(text).ok() } else { None }
    }

    /// The operands, and the code inside a function or class.
    #[inline]
    pub fn inner(&self) -> impl Iterator<Item = &Code> {
        self.operands.iter().chain(if self.is_declaration() { self.declared() } else { Vec::new() })
    }

    #[inline]
    fn is_declaration(&self) -> bool {
        matches!(self.form, Form::Closure(_) | Form::Function(_) | Form::Class(_))
    }

    /// The bodies and the default values in a function or a class.
    fn declared(&self) -> Vec<&Code> {
        let (functions, members) = match &self.form {
            Form::Closure(function) | Form::Function(function) => (std::slice::from_ref(function), [&[][..]; 2]),
            Form::Class(class) => (&class.methods[..], [&class.constants[..], &class.properties]),
            _ => return Vec::new(),
        };
        let lists = functions.iter().flat_map(|function| [&function.parameters[..], &function.captures]);
        let defaults = lists.chain(members).flatten().map(|variable| &variable.default);
        functions.iter().map(|function| &function.body).chain(defaults).collect()
    }

    /// Visits itself and all that is inside it.
    #[inline]
    pub fn each<'a>(&'a self, visit: &mut impl FnMut(&'a Code)) {
        visit(self);
        if matches!(self.form, Form::Variable(_) | Form::Text(_)) {
            return;
        }
        self.each_inside(visit);
    }

    fn each_inside<'a>(&'a self, visit: &mut impl FnMut(&'a Code)) {
        with_stack(|| {
            for operand in &self.operands {
                operand.each(visit);
            }
            if self.is_declaration() {
                self.declared().into_iter().for_each(|inner| inner.each(visit));
            }
        });
    }

    /// Each [path](Code::path) in it that is not part of a longer one.
    pub fn paths(&self) -> Vec<(Vec<Word>, &Code)> {
        let mut found = Vec::new();
        let mut pending = vec![self];
        while let Some(code) = pending.pop() {
            match code.path() {
                Some(keys) => found.push((keys, code)),
                None => pending.extend(code.operands.iter().rev()),
            }
        }
        found
    }

    /// The variable and the keys of a path such as `a.b['c']`, if all of them are written out.
    pub fn path(&self) -> Option<Vec<Word>> {
        if !matches!(self.form, Form::Variable(_) | Form::Property { .. } | Form::Index) {
            return None;
        }
        let (mut keys, mut code) = (Vec::with_capacity(self.depth + 1), self);
        loop {
            keys.push(match (&code.form, &code.operands[..]) {
                (Form::Variable(name), _) => {
                    let sigil = usize::from(code.span.len() == name.len() + 1);
                    Word { text: name.clone(), span: Span::new(code.span.start() + sigil, code.span.end()) }
                }
                (Form::Property { name, .. }, _) => name.clone(),
                (Form::Index, [_, Code { form: Form::Integer(index), span, .. }]) => {
                    Word { text: index.to_string().into(), span: *span }
                }
                (Form::Index, [_, key]) => Word { text: key.as_text()?.into(), span: key.span },
                _ => return None,
            });
            let Some(inner) = code.operands.first() else { break };
            code = inner;
        }
        keys.reverse();
        Some(keys)
    }
}
