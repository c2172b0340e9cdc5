//! What filters and conditions do to data.

use neutral_syntax::brindille::{CATALOGUE, Comparison, Condition, Expression, Filter, Operand, Term};
use neutral_syntax::catalogue::Category;

use super::Page;
use crate::flow::interpreter::{Held, effect_of, filled, with_effect};
use crate::flow::{Effect, Value};

fn keys_of(operand: &Operand) -> Option<Vec<&str>> {
    if let Term::Variable(variable) = &operand.term {
        Some(variable.keys.iter().map(|key| &*key.text).collect())
    } else {
        None
    }
}

impl Page<'_, '_> {
    /// A name that nothing has set may be a key of a row.
    pub(super) fn look_up<'k>(&self, mut keys: impl Iterator<Item = Option<&'k str>>) -> Held {
        let Some(name) = keys.next().flatten() else { return Held::opaque() };
        let is_given = self.variable(name).is_some() || CATALOGUE.find(Category::Variable, name).is_some();
        let rows = self.own.rows.iter().filter(|_| !is_given && name != "_");
        keys.fold(rows.fold(self.get(name), |all, row| all.join(&row.member(Some(name)))), |held, key| held.member(key))
    }

    pub(super) fn vet_variable(&mut self, keys: &[&str]) {
        self.set(keys[0], self.look_up([Some(keys[0])].into_iter()));
        self.vet(keys);
    }

    fn operand(&self, operand: &Operand) -> Held {
        match &operand.term {
            Term::Variable(variable) => {
                self.look_up(variable.keys.iter().map(|key| Some(&*key.text))).read_at(|| self.file.place(operand.span))
            }
            Term::Text(text) => self.string(text, operand.span),
            Term::Integer(integer) => Value::literal(&integer.to_string()).into(),
            Term::Bool(_) | Term::Null => Value::default().into(),
        }
    }

    pub(super) fn evaluate(&mut self, expression: &Expression) -> Held {
        expression.filters.iter().fold(self.operand(&expression.input), |input, filter| self.filter(filter, input))
    }

    pub(super) fn text_of(&mut self, expression: &Expression) -> Value {
        let held = self.evaluate(expression);
        self.value(&held, expression.span)
    }

    fn filter(&mut self, filter: &Filter, input: Held) -> Held {
        let arguments = Vec::from_iter(filter.arguments.iter().map(|argument| self.operand(argument)));
        let (text, values) = (
            self.value(&input, filter.span),
            Vec::from_iter(arguments.iter().map(|held| self.value(held, filter.span))),
        );
        let first = filter.arguments.first().and_then(Operand::as_text);
        self.check_filter(filter, &values);
        let effect = match (&*filter.name.text, first) {
            ("raw" | "arrayval" | "filter" | "values" | "sort" | "ksort" | "reverse" | "strval", _) => return input,
            ("or", _) => return arguments.iter().fold(input, |all, fallback| all.join(fallback)),
            ("value", key) => return input.member(key),
            ("keys" | "key", _) => return input.keys(),
            ("cat", _) => return Value::sequence([vec![text], values].concat()).into(),
            ("args", _) => return filled(&text, &values).into(),
            ("sql_where", _) => {
                let quote = |value: &Value| with_effect(value.clone(), Some(Effect::EscapedForSql));
                let rest = values
                    .iter()
                    .enumerate()
                    .map(|(index, value)| if index + 1 < values.len() { value.clone() } else { quote(value) });
                return Value::sequence([quote(&text)].into_iter().chain(rest).collect()).into();
            }
            ("escape", Some("url")) => Some(Effect::EscapedForUrl),
            ("escape", Some("js" | "json")) => Some(Effect::Json),
            ("escape", Some("cdata")) => None,
            ("map", name) => name.and_then(|name| CATALOGUE.find(Category::Filter, name)).and_then(effect_of),
            _ => filter.builtin.and_then(effect_of),
        };
        match effect {
            Some(effect) => with_effect(text, Some(effect)),
            // What is left of fixed text is not known, and the arguments may show in the result.
            None => Value::sequence(
                [text]
                    .into_iter()
                    .chain(values)
                    .map(|part| if part.has_request() { part } else { Value::opaque() })
                    .collect(),
            ),
        }
        .into()
    }

    pub(super) fn note_test(&mut self, test: &Expression) {
        self.evaluate(test);
        let tested = Vec::from_iter(
            test.operands().map(|operand| self.value(&self.operand(operand), operand.span)).filter(Value::has_request),
        );
        self.own.tested.extend(tested);
    }

    fn is_fixed(&self, operand: &Operand) -> bool {
        !self.value(&self.operand(operand), operand.span).has_request()
    }

    /// The variables that can only hold what the template allows, once the condition has this outcome.
    pub(super) fn vetted_by<'c>(&self, condition: &'c Condition, outcome: bool) -> Vec<Vec<&'c str>> {
        match (condition, outcome) {
            (Condition::All(parts), true) | (Condition::Any(parts), false) => {
                parts.iter().flat_map(|part| self.vetted_by(part, outcome)).collect()
            }
            (Condition::All(parts) | Condition::Any(parts), _) => {
                let each = parts.iter().map(|part| self.vetted_by(part, outcome));
                each.reduce(|all, more| all.into_iter().filter(|keys| more.contains(keys)).collect())
                    .unwrap_or_default()
            }
            (Condition::Value(test), true) | (Condition::Not(test), false) => Vec::from_iter(self.listed_by(test)),
            // What is false is empty, or zero.
            (Condition::Value(test) | Condition::Not(test), _) => {
                Vec::from_iter(keys_of(&test.input).filter(|_| test.filters.is_empty()))
            }
            (Condition::Compare(comparison, sides), _) => {
                let equalities = if outcome {
                    [Comparison::Equal, Comparison::Identical]
                } else {
                    [Comparison::NotEqual, Comparison::NotIdentical]
                };
                let [Condition::Value(left), Condition::Value(right)] = &**sides else { return Vec::new() };
                let pinned = |(one, other): (&'c Expression, &Expression)| {
                    let is_narrow = !matches!(other.input.term, Term::Bool(true))
                        && other.operands().all(|operand| self.is_fixed(operand));
                    keys_of(&one.input)
                        .filter(|_| equalities.contains(comparison) && one.filters.is_empty() && is_narrow)
                };
                [(left, right), (right, left)].into_iter().filter_map(pinned).collect()
            }
        }
    }

    /// The variable that a test finds in a list, or in a form that a pattern fixes from end to end.
    fn listed_by<'c>(&self, test: &'c Expression) -> Option<Vec<&'c str>> {
        let [filter] = &test.filters[..] else { return None };
        let (input, argument) = (&test.input, filter.arguments.first());
        match &*filter.name.text {
            "in" | "key_in" => keys_of(input).filter(|_| argument.is_some_and(|list| self.is_fixed(list))),
            "has" | "has_key" => keys_of(argument?).filter(|_| self.is_fixed(input)),
            "parse_date" | "parse_time" | "parse_datetime" => keys_of(input),
            "regexp_match" => {
                let pattern = argument?.as_text()?.replace(r"\.", "");
                let is_narrow = pattern.get(1..)?.starts_with('^')
                    && pattern.contains('$')
                    && ![".*", ".+", "[^", r"\S"].iter().any(|wide| pattern.contains(wide));
                keys_of(input).filter(|_| is_narrow)
            }
            _ => None,
        }
    }
}
