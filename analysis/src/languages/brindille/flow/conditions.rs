//! What Brindille's conditions ask.

use std::mem::discriminant;

use neutral_syntax::brindille::{Comparison, Condition, Expression, Term};

use super::Page;
use crate::flow::interpreter::Question;

impl Page<'_, '_> {
    pub(super) fn question(&self, condition: &Condition) -> Question {
        let each = |parts: &[Condition]| -> Vec<Question> { parts.iter().map(|part| self.question(part)).collect() };
        match condition {
            Condition::Value(expression) => self.truth(expression),
            Condition::Not(expression) => self.truth(expression).negated(),
            Condition::All(parts) => Question::about(("all", each(parts))),
            Condition::Any(parts) => Question::about(("any", each(parts))),
            Condition::Compare(comparison, sides) => {
                let compared = |comparison: Comparison| Question::about((discriminant(&comparison), each(&sides[..])));
                match comparison {
                    Comparison::NotEqual => compared(Comparison::Equal).negated(),
                    Comparison::NotIdentical => compared(Comparison::Identical).negated(),
                    _ => compared(*comparison),
                }
            }
        }
    }

    pub(super) fn truth(&self, expression: &Expression) -> Question {
        let variables = expression.operands().filter_map(|operand| match &operand.term {
            Term::Variable(variable) => variable.keys.first(),
            _ => None,
        });
        self.truth_of(expression.span, variables.map(|name| &*name.text))
    }
}
