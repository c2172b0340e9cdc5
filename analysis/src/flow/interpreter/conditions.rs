//! Tells when two tests are the same: they are written alike, and no variable in them was set in between.

use std::mem::discriminant;

use neutral_syntax::code::{Code, Form, Operator, Unary};
use neutral_syntax::{Span, with_stack};

use super::held::Truth;
use super::{Evaluates, Flow, Held, Interpreted};
use crate::base::context::fingerprint;
use crate::flow::{Arm, Condition, Question, Term, Value};

/// A name is stored with the number of its frame after a space. Data that a call hands on stays the same subject.
fn subject_of(keys: &[&str]) -> u64 {
    let root = keys[0].split_once(' ').map_or(keys[0], |(name, _)| name);
    fingerprint((root, &keys[1..]))
}

impl<'a, D: Interpreted> Flow<'a, '_, D> {
    pub(crate) fn condition(&self, question: Question, span: Span) -> Condition {
        Condition { question, place: self.file.place(span) }
    }

    pub(crate) fn written(&self, span: Span) -> &'a str {
        self.file.text().get(span.range()).unwrap_or_default()
    }

    /// The variable that is stored under the first of `keys`, or what the others find in it.
    pub(crate) fn variable_term<'t>(&self, keys: &[&str], text: &'t str) -> Term<'t> {
        let held = self.variable(keys[0]).unwrap_or_default();
        let subject = subject_of(keys);
        let mut term = Term::input(fingerprint((subject, held.version())), text, subject);
        term.ties.may_vary = held.version() != 0;
        match held.truth() {
            Truth::Given => {}
            Truth::Known(question) if keys.len() == 1 => {
                if let Some(fixed) = held.fixed_text().filter(|_| question.is_constant() && !question.is_negated) {
                    term.constant = Term::literal(text, fixed).constant;
                }
                term.ties.is_derived = true;
                term.known_truth = Some(question.clone());
            }
            Truth::Known(_) | Truth::Derived => term.ties.is_derived = true,
        }
        term
    }

    /// Ties `joined`, which is all that a variable can hold after branches, to their conditions. `assigned` has the
    /// index of each branch that set it.
    pub(super) fn with_conditions(
        &self,
        name: &str,
        joined: &Held,
        conditions: &[Option<Condition>],
        assigned: &[(usize, Held)],
    ) -> Held {
        const MOST_BRANCHES: usize = 16;
        if conditions.len() > MOST_BRANCHES || conditions[0].is_none() {
            return joined.clone();
        }
        let mut ends = vec![None; conditions.len()];
        for (index, held) in assigned {
            ends[*index] = Some(held);
        }
        let joined = joined.clone().with_truth(self.truth_after(name, conditions, &ends));

        // Markup in a variable keeps its branches, unless the security analysis has a part in it.
        if !joined.texts().is_some_and(|texts| texts.has_tags() && !texts.has_data() && !texts.is_deep()) {
            return joined;
        }
        let before = self.variable(name);
        let mut arms = Vec::with_capacity(ends.len());
        for (condition, end) in conditions.iter().zip(ends) {
            let value = end.or(before.as_ref()).and_then(Held::texts).cloned().unwrap_or_else(Value::opaque);
            arms.push(Arm { condition: condition.clone(), value });
        }
        joined.with_texts(Value::branches(arms))
    }

    /// Whether a variable is true after branches, of which each has left it as in `ends`, or with `None` unchanged.
    fn truth_after(&self, name: &str, conditions: &[Option<Condition>], ends: &[Option<&Held>]) -> Truth {
        let before = self.variable(name).unwrap_or_default();
        let truth_of = |end: Option<&Held>| {
            let held = end.unwrap_or(&before);
            match held.truth() {
                Truth::Known(question) => question.clone(),
                // A flag that the template sets in one branch is seldom given by the application in the others.
                _ => Term::derived(fingerprint((subject_of(&[name]), held.version())), name).truth(),
            }
        };
        let Some((last, others)) = ends.split_last() else { return Truth::Derived };
        let mut truth = truth_of(*last);
        for (index, end) in others.iter().enumerate().rev() {
            let Some(Some(condition)) = conditions.get(index) else { return Truth::Derived };
            truth = condition.question.clone().choose(truth_of(*end), truth);
        }
        Truth::Known(truth)
    }
}

impl<'a, D: Evaluates> Flow<'a, '_, D> {
    /// Whether `code` is true. For a list, that is whether a loop over it runs.
    pub(crate) fn condition_of_code(&self, code: &Code) -> Condition {
        self.condition(self.term_of_code(code).truth(), code.span)
    }

    /// What `code` holds, with the question whether that is true.
    pub(crate) fn held_with_truth(&mut self, code: &Code) -> Held {
        let question = self.term_of_code(code).truth();
        self.held_by(code).with_truth(Truth::Known(question))
    }

    /// Code can be put together from several places, so its form is compared and not its text.
    fn term_of_code(&self, code: &Code) -> Term<'a> {
        let text = self.written(code.span);
        if let Some(keys) = code.path() {
            let path = D::stored_path(self, keys.into_iter().map(|key| key.text).collect());
            return self.variable_term(&Vec::from_iter(path.iter().map(|key| &**key)), text);
        }
        let mut operands: Vec<Term> =
            with_stack(|| code.operands.iter().map(|operand| self.term_of_code(operand)).collect());
        let truths = |operands: Vec<Term>| Vec::from_iter(operands.into_iter().map(Term::truth));
        let detail = match &code.form {
            Form::Unary(Unary::Not) => return Term::answer(Question::all(truths(operands)).negated(), text),
            Form::Call(name) if &*name.text == "empty" => {
                return Term::answer(Question::all(truths(operands)).negated(), text);
            }
            Form::Binary(Operator::And) => return Term::answer(Question::all(truths(operands)), text),
            Form::Binary(Operator::Or) => return Term::answer(Question::any(truths(operands)), text),
            Form::Binary(operator) if let Some((sign, is_negated)) = equality(*operator) => {
                let (Some(right), Some(left)) = (operands.pop(), operands.pop()) else { return Term::derived(0, text) };
                return Term::answer(left.equals(sign, right).negated_if(is_negated), text);
            }
            Form::Bool(value) => return Term::flag(text, *value),
            Form::Null => return Term::flag(text, false),
            Form::Integer(value) => return Term::integer(text, *value),
            Form::Text(value) => return Term::literal(text, &String::from_utf8_lossy(value)),
            Form::Binary(operator) => fingerprint(discriminant(operator)),
            Form::Float(value) => value.to_bits(),
            Form::Constant(name) => fingerprint(name),
            Form::Member(names) => fingerprint((&names[0].text, &names[1].text)),
            Form::Property { name, .. } | Form::Call(name) | Form::InstanceOf(name) => fingerprint(&name.text),
            Form::Unary(operator) => fingerprint(discriminant(operator)),
            Form::Nothing | Form::Interpolation | Form::Array | Form::Pair | Form::Index => 0,
            Form::Conditional | Form::Invoke => 0,
            // Such as an assignment, which is never the same as another.
            _ => return Term::derived(fingerprint(self.file.place(code.span)), text),
        };
        Term::made_of((discriminant(&code.form), detail), text, operands)
    }
}

/// Its sign, and whether it asks the opposite.
fn equality(operator: Operator) -> Option<(&'static str, bool)> {
    match operator {
        Operator::Equal => Some(("==", false)),
        Operator::NotEqual => Some(("==", true)),
        Operator::Identical => Some(("===", false)),
        Operator::NotIdentical => Some(("===", true)),
        _ => None,
    }
}
