//! The variables that PHP may set with no assignment to show it.

use std::sync::LazyLock;

use neutral_syntax::code::{Code, Form, Unary};
use neutral_syntax::layout;
use rustc_hash::FxHashSet;

use crate::model::samples::Need;

static SUPPORTED: LazyLock<FxHashSet<&str>> = LazyLock::new(|| layout::functions().collect());
const SET_ANY_VARIABLE: [&str; 6] = ["eval", "extract", "include", "include_once", "require", "require_once"];

/// A function that is not known here may take any argument by reference, as `parse_str` does.
#[derive(Default)]
pub(super) struct Outputs<'a> {
    names: FxHashSet<&'a str>,
    has_all: bool,
}

impl<'a> Outputs<'a> {
    pub(super) fn of(code: &'a Code) -> Outputs<'a> {
        let mut outputs = Outputs::default();
        code.each(&mut |inner| outputs.add(inner));
        outputs
    }

    fn add(&mut self, code: &'a Code) {
        let arguments = match &code.form {
            Form::Call(name) => {
                let name = name.text.to_ascii_lowercase();
                self.has_all |= SET_ANY_VARIABLE.contains(&&*name);
                let only_read = match layout::supported_arguments(&name) {
                    Some(count) => count,
                    None if SUPPORTED.contains(&*name) || matches!(&*name, "die" | "exit" | "throw") => return,
                    None => 0,
                };
                code.operands.get(only_read..).unwrap_or_default()
            }
            Form::Invoke => &code.operands[1..],
            Form::New(_) | Form::Unary(Unary::Reference) => &code.operands,
            _ => return,
        };
        for argument in arguments {
            if let Form::Variable(name) = &argument.form {
                self.names.insert(name);
            }
        }
    }

    /// A variable that the code may set need not exist before it.
    pub(super) fn need_of(&self, name: &str, need: Need) -> Need {
        if self.has_all || self.names.contains(name) { need.min(Need::Optional) } else { need }
    }
}
