//! Tells when two tests are the same: they are written alike, and no variable in them was set in between.

use std::hash::Hash;
use std::mem::discriminant;

use neutral_syntax::code::{Code, Form, Operator, Unary};
use neutral_syntax::{Span, with_stack};

use super::{Evaluates, Flow, Interpreted};
use crate::base::context::fingerprint;
use crate::flow::Condition;

/// What a test asks, apart from where it stands.
#[derive(Clone, Copy, Hash)]
pub(crate) struct Question {
    key: u64,
    is_negated: bool,
}

impl Question {
    pub(crate) fn about(subject: impl Hash) -> Question {
        Question { key: fingerprint(subject), is_negated: false }
    }

    pub(crate) fn negated(self) -> Question {
        Question { is_negated: !self.is_negated, ..self }
    }
}

impl<D: Interpreted> Flow<'_, '_, D> {
    pub(crate) fn condition(&self, question: Question, span: Span) -> Condition {
        Condition { key: question.key, is_negated: question.is_negated, place: self.file.place(span) }
    }

    /// Whether the expression at `span`, which reads these variables, is true.
    pub(crate) fn truth_of<'v>(&self, span: Span, variables: impl Iterator<Item = &'v str>) -> Question {
        let versions = variables.fold(0, |versions, name| fingerprint((versions, self.version_of(name))));
        Question::about((&self.file.text()[span], versions))
    }

    fn version_of(&self, name: &str) -> u64 {
        self.variable(name).map_or(0, |held| held.version())
    }
}

impl<D: Evaluates> Flow<'_, '_, D> {
    /// Whether `code` is true. For a list, that is whether a loop over it runs.
    pub(crate) fn condition_of_code(&self, code: &Code) -> Condition {
        self.condition(self.question_of_code(code), code.span)
    }

    /// Code can be put together from several places, so its form is compared and not its text.
    fn question_of_code(&self, code: &Code) -> Question {
        let operands: Vec<Question> =
            with_stack(|| code.operands.iter().map(|operand| self.question_of_code(operand)).collect());
        let binary = |operator: Operator| Question::about((discriminant(&operator), &operands));
        let detail = match &code.form {
            Form::Unary(Unary::Not) if operands.len() == 1 => return operands[0].negated(),
            Form::Binary(Operator::NotEqual) => return binary(Operator::Equal).negated(),
            Form::Binary(Operator::NotIdentical) => return binary(Operator::Identical).negated(),
            Form::Binary(Operator::NotIn) => return binary(Operator::In).negated(),
            Form::Binary(operator) => return binary(*operator),
            Form::Variable(name) => {
                let path = D::stored_path(self, vec![name.to_string()]);
                fingerprint((name, self.version_of(&path[0])))
            }
            Form::Bool(value) => fingerprint(value),
            Form::Integer(value) => fingerprint(value),
            Form::Float(value) => value.to_bits(),
            Form::Text(text) => fingerprint(text),
            Form::Constant(name) => fingerprint(name),
            Form::Member(names) => fingerprint((&names[0].text, &names[1].text)),
            Form::Property { name, .. } | Form::Call(name) | Form::InstanceOf(name) => fingerprint(&name.text),
            Form::Unary(operator) => fingerprint(discriminant(operator)),
            Form::Nothing | Form::Null | Form::Interpolation | Form::Array | Form::Pair | Form::Index => 0,
            Form::Conditional | Form::Invoke => 0,
            // Such as an assignment, which is never the same as another.
            _ => fingerprint(self.file.place(code.span)),
        };
        Question::about((discriminant(&code.form), detail, &operands))
    }
}
