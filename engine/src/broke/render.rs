//! Running a template's nodes, conditions and expressions.

use std::cmp::Ordering;

use indexmap::IndexSet;
use neutral_syntax::broke::{Condition, Expression, Misfit, Node, Operand, Operator, TagKind, Template, Term};
use neutral_syntax::catalogue::Category;
use neutral_syntax::parts::Word;
use neutral_syntax::{Span, quoted, with_stack};
use rustc_hash::FxHashMap;

use super::Broke;
use super::inheritance::Blocks;
use super::libraries::Settings;
use super::loops::Memory;
use super::value::{Fields, Value};
use crate::Rendered;
use crate::causes::Shape;
use crate::error::Outcome;
use crate::meter;
use crate::run::{Ending, Interpreter, Run, Unit};

pub(super) struct Renderer<'r> {
    pub(super) run: Run<'r>,
    pub(super) language: &'r Broke,
    pub(super) scopes: Vec<Fields>,
    pub(super) escapes: bool,
    pub(super) blocks: Blocks<'r>,
    pub(super) memory: Memory<'r>,
    pub(super) settings: Settings,
    /// The files that `include` has found in the folders, by name.
    pub(super) included: FxHashMap<String, Unit<'r>>,
}

impl<'r> Interpreter<'r> for Renderer<'r> {
    fn run(&mut self) -> &mut Run<'r> {
        &mut self.run
    }
}

pub(super) fn page<'r>(language: &'r Broke, run: Run<'r>, data: &serde_json::Value) -> Rendered {
    let variables =
        data.as_object().into_iter().flatten().map(|(name, value)| (name.as_str().into(), Value::from_json(value)));
    let (scopes, blocks, memory) = (vec![variables.collect()], Blocks::default(), Memory::default());
    let mut renderer = Renderer {
        run,
        language,
        scopes,
        escapes: true,
        blocks,
        memory,
        settings: Settings::of(data),
        included: FxHashMap::default(),
    };
    let outcome = renderer.template();
    renderer.run.finish(outcome)
}

impl<'r> Renderer<'r> {
    /// The current file, unless it has a mistake anywhere.
    pub(super) fn checked(&self) -> Outcome<&'r Template> {
        let template = self.run.unit.file.broke();
        self.run.check_syntax(&template.parts)?;
        let language = self.language;
        let is_defined = |category, name: &str| match category {
            Category::Filter => language.filters.contains_key(name),
            _ => language.tags.contains_key(name),
        };
        let has_stand_in = |category, name: &str| {
            category == Category::Tag && language.stand_ins.contains(name) && !is_defined(category, name)
        };
        for (category, name) in &template.foreign_names {
            if !is_defined(*category, &name.text) && !has_stand_in(*category, &name.text) {
                let message = format!("there is no {} {}", category.noun(), quoted(&name.text));
                return self.run.at(name.span, Err(message.into()));
            }
        }
        for Misfit { category, name, problem, is_readable } in &template.misfits {
            let is_own = *is_readable && is_defined(*category, &name.text);
            if !is_own && !has_stand_in(*category, &name.text) {
                return self.run.at(problem.span, Err(problem.message.clone().into()));
            }
        }
        Ok(template)
    }

    pub(super) fn nodes(&mut self, nodes: &'r [Node]) -> Outcome<()> {
        self.run.enter_body(nodes);
        for node in nodes {
            let start = self.run.begin();
            let (span, outcome) = match node {
                Node::Text(span) => (*span, self.run.write_source(*span)),
                Node::Print(span, expression) => {
                    (*span, self.evaluate(expression).and_then(|value| self.print(&value, *span)))
                }
                Node::Tag(tag) => (tag.span, self.nested(|this| this.tag(tag))),
            };
            if let Some(start) = start {
                self.run.end(start, span, if outcome.is_err() { Ending::Stopped } else { ending_of(node) });
            }
            let outcome = outcome.and_then(|()| self.run.step());
            self.run.at(span, outcome)?;
        }
        Ok(())
    }

    pub(super) fn captured(&mut self, body: impl FnOnce(&mut Self) -> Outcome<()>) -> Outcome<String> {
        let start = self.run.out.len();
        body(self).map(|()| self.run.out.split_off(start).text)
    }

    pub(super) fn print(&mut self, value: &Value, span: Span) -> Outcome<()> {
        self.run.write(&value.rendered(self.escapes)?, span)
    }

    pub(super) fn scoped<T>(&mut self, variables: Fields, body: impl FnOnce(&mut Self) -> T) -> T {
        self.scopes.push(variables);
        let result = body(self);
        self.scopes.pop();
        result
    }

    pub(super) fn get(&self, name: &str) -> Option<&Value> {
        meter::work(self.scopes.len() / 8);
        self.scopes.iter().rev().find_map(|scope| scope.get(name))
    }

    pub(super) fn set(&mut self, name: &str, value: Value) {
        let Some(scope) = self.scopes.last_mut() else { return };
        match scope.get_mut(name) {
            Some(old) => *old = value,
            None => _ = scope.insert(name.into(), value),
        }
    }

    /// A missing variable is empty text.
    pub(super) fn evaluate(&mut self, expression: &Expression) -> Outcome<Value> {
        let input = self.operand(&expression.input)?.unwrap_or_else(|| Value::text("", false));
        self.filtered(input, expression)
    }

    /// A missing variable is null, as the tags that test or loop take it.
    pub(super) fn evaluate_leniently(&mut self, expression: &Expression) -> Outcome<Value> {
        let input = self.operand(&expression.input)?.unwrap_or_default();
        self.filtered(input, expression)
    }

    pub(super) fn filtered(&mut self, mut value: Value, expression: &Expression) -> Outcome<Value> {
        self.run.step()?;
        for filter in &expression.filters {
            let argument = filter.arguments.first().map(|argument| self.operand(argument)).transpose()?;
            let result =
                self.filter(filter, value, argument.map(|found| found.unwrap_or_else(|| Value::text("", false))));
            value = self.run.at(filter.span, result)?;
        }
        Ok(value)
    }

    pub(super) fn operand(&mut self, operand: &Operand) -> Outcome<Option<Value>> {
        Ok(Some(match &operand.term {
            Term::Variable(keys) => {
                let (first, rest) = match &keys[..] {
                    [block, parent, rest @ ..]
                        if (&*block.text, &*parent.text) == ("block", "super") && self.blocks.is_inside() =>
                    {
                        (Some(self.inherited_block(operand.span)?), rest)
                    }
                    _ => (self.get(&keys[0].text).cloned(), &keys[1..]),
                };
                let found = first.and_then(|first| rest.iter().try_fold(first, |value, key| value.member(&key.text)));
                if self.run.causes.is_some() {
                    self.note_read(operand.span, keys, found.as_ref());
                }
                return Ok(found);
            }
            Term::Text(text) => Value::text(&**text, true),
            Term::Integer(integer) => Value::Integer(*integer),
            Term::Float(float) => Value::Float(*float),
            Term::Bool(flag) => Value::Bool(*flag),
            Term::Null => Value::Null,
        }))
    }

    #[cold]
    fn note_read(&mut self, span: Span, keys: &[Word], found: Option<&Value>) {
        self.run.note_read(keys, || found.map(Value::in_brief).unwrap_or_default());
        let variables = self.scopes.iter().rev().flatten();
        self.run.note_path(span, keys, |length| {
            if length == 0 {
                return Shape::object(IndexSet::<&str>::from_iter(variables.clone().map(|(name, _)| &**name)));
            } else if length == keys.len() {
                return found.map_or(Shape::Nothing, Value::shape);
            }
            let root = variables.clone().find(|(name, _)| **name == keys[0].text).map(|(_, value)| value.clone());
            let part =
                root.and_then(|root| keys[1..length].iter().try_fold(root, |value, key| value.member(&key.text)));
            part.as_ref().map_or(Shape::Nothing, Value::shape)
        });
    }

    pub(super) fn test(&mut self, condition: &Condition) -> Outcome<Value> {
        with_stack(|| match condition {
            Condition::Value(expression) => self.evaluate_leniently(expression),
            Condition::Not(inner) => Ok(Value::Bool(!self.test(inner)?.is_true())),
            Condition::Binary(operator, sides) => match (operator, self.test(&sides[0])?) {
                (Operator::Or | Operator::And, left) if left.is_true() == (*operator == Operator::Or) => Ok(left),
                (Operator::Or | Operator::And, _) => self.test(&sides[1]),
                (_, left) => Ok(Value::Bool(holds(*operator, &left, &self.test(&sides[1])?))),
            },
        })
    }
}

fn ending_of(node: &Node) -> Ending {
    use TagKind::{Block, BlockTranslate, CsrfToken, FirstOf, For, If, Include, Static, Translate};
    match node {
        Node::Text(_) => Ending::Text,
        Node::Print(..) => Ending::Printed,
        Node::Tag(tag) => match tag.kind {
            If | For => Ending::Printed,
            Block | BlockTranslate | CsrfToken | FirstOf | Include | Static | Translate if tag.target.is_none() => {
                Ending::Relayed
            }
            _ => Ending::Quiet,
        },
    }
}

/// A comparison that Python would refuse is false.
fn holds(operator: Operator, left: &Value, right: &Value) -> bool {
    let is = |wanted: fn(Ordering) -> bool| left.order(right).is_some_and(wanted);
    let is_same = || std::mem::discriminant(left) == std::mem::discriminant(right) && left == right;
    let is_inside = || match right {
        Value::Text(text, _) => {
            meter::work(text.len() / 64);
            left.as_str().map(|part| text.contains(part))
        }
        Value::List(items) => Some(items.contains(left)),
        Value::Map(fields) => Some(left.as_str().is_some_and(|key| fields.contains_key(key))),
        _ => None,
    };
    match operator {
        Operator::In => is_inside() == Some(true),
        Operator::NotIn => is_inside() == Some(false),
        Operator::Is => is_same(),
        Operator::IsNot => !is_same(),
        Operator::NotEqual => left != right,
        Operator::Less => is(Ordering::is_lt),
        Operator::LessOrEqual => is(Ordering::is_le),
        Operator::Greater => is(Ordering::is_gt),
        Operator::GreaterOrEqual => is(Ordering::is_ge),
        Operator::Equal | Operator::And | Operator::Or => left == right,
    }
}
