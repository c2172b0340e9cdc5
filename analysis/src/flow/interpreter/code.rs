//! Follows data through the expressions that Ebi and LayoutProcessor share.

use neutral_syntax::code::{Code, Form, Operator, Unary};
use neutral_syntax::{ShortText, with_stack};

use super::{Flow, Held, Interpreted};
use crate::flow::Value;

pub(crate) trait Evaluates: Interpreted {
    /// Variables, calls, and whatever else the language has a meaning of its own for.
    fn own_meaning(flow: &mut Flow<Self>, code: &Code) -> Option<Held>;

    /// The path in the flow's variables of one that is written so.
    fn stored_path(flow: &Flow<Self>, keys: Vec<ShortText>) -> Vec<ShortText>;
}

impl<D: Evaluates> Flow<'_, '_, D> {
    pub(crate) fn texts_of(&mut self, code: &Code) -> Value {
        let held = self.held_by(code);
        self.value(&held, code.span)
    }

    /// What `sprintf` gives for these arguments.
    pub(crate) fn formatted(&mut self, arguments: &[Code]) -> Value {
        let values = Vec::from_iter(arguments.iter().map(|argument| self.texts_of(argument)));
        values.split_first().map_or(Value::opaque(), |(format, values)| super::filled(format, values))
    }

    /// What all of these hold, together.
    pub(crate) fn held_by_any(&mut self, all: &[Code]) -> Held {
        all.iter().fold(Held::opaque(), |held, code| held.join(&self.held_by(code)))
    }

    pub(crate) fn held_by(&mut self, code: &Code) -> Held {
        if self.fuel == 0 {
            self.give_up();
            return Held::opaque();
        }
        self.fuel -= 1;
        with_stack(|| D::own_meaning(self, code).unwrap_or_else(|| self.usual_meaning(code)))
    }

    fn usual_meaning(&mut self, code: &Code) -> Held {
        match (&code.form, &code.operands[..]) {
            (Form::Nothing | Form::Null | Form::Bool(false), _) => Value::default().into(),
            (Form::Text(text), _) => match str::from_utf8(text) {
                Ok(text) => self.string(text, code.span),
                Err(_) => self.string(&String::from_utf8_lossy(text), code.span),
            },
            (Form::Interpolation | Form::Binary(Operator::Concatenate), pieces) => {
                Value::sequence(pieces.iter().map(|piece| self.texts_of(piece)).collect()).into()
            }
            (Form::Property { name, .. }, [owner]) => self.held_by(owner).into_member(Some(&name.text)),
            (Form::Index, [container, key]) => {
                self.held_by(key);
                self.held_by(container).into_member(key.as_text())
            }
            (Form::Array, items) => {
                items.iter().fold(Held::default(), |array, item| match (&item.form, &item.operands[..]) {
                    (Form::Pair, [key, value]) => array.with(&[key.as_text()], self.held_by(value)),
                    _ => array.with(&[None], self.held_by(item)),
                })
            }
            (Form::Conditional, [first, result, other]) if result.is_nothing() => {
                self.held_by(first).join(&self.held_by(other))
            }
            (Form::Conditional, [condition, result, other]) => {
                let mut sides = Held::default();
                let texts = self.by_conditions(&[(Some(condition), result), (None, other)], |flow, side| {
                    let held = flow.held_by(side);
                    sides = sides.join(&held);
                    held.texts().cloned().unwrap_or_else(Value::opaque)
                });
                if texts.has_data() || texts.is_deep() || sides.texts().is_none() {
                    sides
                } else {
                    sides.with_texts(texts)
                }
            }
            (Form::Match, [_, arms @ ..]) => {
                arms.iter().fold(Held::default(), |held, arm| held.join(&self.held_by(&arm.operands[1])))
            }
            (Form::Binary(Operator::Coalesce) | Form::Spread, all)
            | (
                Form::Unary(
                    Unary::Silence | Unary::Reference | Unary::Clone | Unary::ToText | Unary::ToArray | Unary::ToObject,
                ),
                all,
            ) => all.iter().fold(Held::default(), |held, code| held.join(&self.held_by(code))),
            (_, all) => {
                self.held_by_any(all);
                Held::opaque()
            }
        }
    }

    /// Runs each arm, knowing what its condition and the failed ones before it have shown.
    pub(crate) fn by_conditions<T: Copy>(
        &mut self,
        arms: &[(Option<&Code>, T)],
        mut run: impl FnMut(&mut Self, T) -> Value,
    ) -> Value {
        const MOST_KNOWN: usize = 16;
        let mut conditions = Vec::with_capacity(arms.len() + 1);
        for (test, _) in arms {
            conditions.push(test.map(|test| self.condition_of_code(test)));
        }
        if !matches!(conditions.last(), Some(None)) {
            conditions.push(None);
        }
        let mut known = Vec::new();
        self.conditional_branches(conditions, |flow, index| {
            let condition = arms.get(index).and_then(|(condition, _)| *condition);
            condition.into_iter().for_each(|condition| drop(flow.held_by(condition)));
            let mut checks = known.clone();
            if let Some(condition) = condition {
                checks.extend(flow.checked_by_code(condition, true));
                known.extend(flow.checked_by_code(condition, false));
                known.truncate(MOST_KNOWN);
            }
            flow.after_checks(&checks, |flow| arms.get(index).map_or(Value::default(), |&(_, arm)| run(flow, arm)))
        })
    }
}
