//! What Broke's conditions ask.

use std::mem::discriminant;

use neutral_syntax::broke::{Condition, Expression, Operator};

use super::Page;
use crate::flow::interpreter::Question;

impl Page<'_, '_> {
    pub(super) fn question(&self, condition: &Condition) -> Question {
        match condition {
            Condition::Value(expression) => self.truth(expression),
            Condition::Not(inner) => self.question(inner).negated(),
            Condition::Binary(operator, sides) => {
                let sides = [self.question(&sides[0]), self.question(&sides[1])];
                let joined = |operator: Operator| Question::about((discriminant(&operator), sides));
                match operator {
                    Operator::NotEqual => joined(Operator::Equal).negated(),
                    Operator::NotIn => joined(Operator::In).negated(),
                    Operator::IsNot => joined(Operator::Is).negated(),
                    _ => joined(*operator),
                }
            }
        }
    }

    pub(super) fn truth(&self, expression: &Expression) -> Question {
        let variables = expression.operands().filter_map(|operand| operand.keys().first());
        self.truth_of(expression.span, variables.map(|name| &*name.text))
    }
}
