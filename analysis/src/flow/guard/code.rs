//! What the conditions of Ebi and LayoutProcessor show about variables.

use neutral_syntax::code::{Code, Form, Operator, Unary};
use neutral_syntax::with_stack;

use super::Guard;
use super::narrowing::Checked;
use crate::flow::interpreter::{Evaluates, Flow};

/// Functions that are true only if their first argument is harmless.
const TESTS: [&str; 10] = [
    "in_array",
    "array_key_exists",
    "arrayKeyExists",
    "is_numeric",
    "is_int",
    "isInt",
    "isBool",
    "ctype_digit",
    "ctype_alpha",
    "ctype_alnum",
];

fn is_fixed(code: &Code) -> bool {
    matches!(code.form, Form::Text(_) | Form::Integer(_) | Form::Null)
}

impl<D: Evaluates> Flow<'_, '_, D> {
    /// The variables that have been checked, once the condition has this outcome.
    pub(crate) fn checked_by_code(&mut self, condition: &Code, outcome: bool) -> Vec<Checked> {
        with_stack(|| match (&condition.form, &condition.operands[..], outcome) {
            (Form::Unary(Unary::Not), [inner], _) => self.checked_by_code(inner, !outcome),
            (Form::Binary(Operator::And), sides, true) | (Form::Binary(Operator::Or), sides, false) => {
                sides.iter().flat_map(|side| self.checked_by_code(side, outcome)).collect()
            }
            (Form::Binary(Operator::And | Operator::Or), [left, right], _) => {
                Checked::either(self.checked_by_code(left, outcome), &self.checked_by_code(right, outcome))
            }
            (Form::Binary(Operator::Equal | Operator::Identical), [left, right], _) => {
                self.checked_by_equality(left, right, outcome)
            }
            (Form::Binary(Operator::NotEqual | Operator::NotIdentical), [left, right], _) => {
                self.checked_by_equality(left, right, !outcome)
            }
            _ => Vec::from_iter(self.checked_by_test(condition, outcome)),
        })
    }

    fn checked_by_equality(&mut self, left: &Code, right: &Code, is_equal: bool) -> Vec<Checked> {
        match (&left.form, &right.form) {
            (Form::Call(name), Form::Integer(count)) if &*name.text == "preg_match" => {
                self.checked_by_code(left, is_equal == (*count == 1))
            }
            _ if is_equal && (is_fixed(left) || is_fixed(right)) => {
                [left, right].into_iter().filter_map(|side| self.stored_keys(side)).map(Checked::as_fixed).collect()
            }
            _ => Vec::new(),
        }
    }

    fn checked_by_test(&mut self, test: &Code, outcome: bool) -> Option<Checked> {
        let function = if let Form::Call(name) = &test.form { &*name.text } else { "" };
        let listed = match (&test.form, function, &test.operands[..], outcome) {
            (Form::Binary(Operator::Matches), _, [value, pattern], _) | (_, "preg_match", [pattern, value, ..], _) => {
                let pattern = self.texts_of(pattern);
                return self.matched(self.stored_keys(value)?, &pattern, outcome, test.span);
            }
            (_, "str_contains", [value, part], false) => {
                let guard = Guard::of_absence(part.as_text()?, self.file.place(test.span));
                return Some(Checked::by(self.stored_keys(value)?, guard));
            }
            (Form::Binary(Operator::In), _, [value, _], true)
            | (Form::Binary(Operator::NotIn), _, [value, _], false) => value,
            (_, "isset", [Code { form: Form::Index, operands, .. }], true) => &operands[1],
            (_, _, [value, ..], true) if TESTS.contains(&function) => value,
            _ => return None,
        };
        self.stored_keys(listed).map(Checked::as_fixed)
    }

    fn stored_keys(&self, variable: &Code) -> Option<Vec<String>> {
        let path = D::stored_path(self, variable.path()?.into_iter().map(|key| key.text).collect());
        Some(path.into_iter().map(String::from).collect())
    }
}
