//! What filters and conditions do to data.

use neutral_syntax::brindille::{CATALOGUE, Comparison, Condition, Expression, Filter, Operand, Term};
use neutral_syntax::catalogue::Category;

use super::Page;
use super::saved::has_current_request;
use crate::flow::guard::narrowing::Checked;
use crate::flow::guard::{Guard, replacing};
use crate::flow::interpreter::{Held, effect_of, filled, with_effect};
use crate::flow::{Effect, Value, shapes};

fn keys_of(operand: &Operand) -> Option<Vec<String>> {
    if let Term::Variable(variable) = &operand.term {
        Some(variable.keys.iter().map(|key| key.text.to_string()).collect())
    } else {
        None
    }
}

impl Page<'_, '_> {
    /// A name that nothing has set may be a key of a row.
    pub(super) fn look_up<'k>(&self, mut keys: impl Iterator<Item = Option<&'k str>>) -> Held {
        let Some(name) = keys.next().flatten() else { return Held::opaque() };
        let keys = Vec::from_iter(keys);
        // One saved setting would spoil all that a computed name can mean.
        if name == "module" && keys.iter().take(2).any(Option::is_none) {
            return Held::opaque();
        }
        let is_given = self.variable(name).is_some() || CATALOGUE.find(Category::Variable, name).is_some();
        let rows = self.own.rows.iter().filter(|_| !is_given && name != "_");
        let root = rows.fold(self.get(name), |all, row| all.join(&row.member(Some(name))));
        keys.into_iter().fold(root, |held, key| held.into_member(key))
    }

    /// Runs a branch that is only reached after these checks, which may be of a row's keys.
    pub(super) fn checked_branch(&mut self, checks: &[Checked], branch: impl FnOnce(&mut Self) -> Value) -> Value {
        for name in checks.iter().map(Checked::root) {
            self.set(name, self.look_up([Some(name)].into_iter()));
        }
        self.after_checks(checks, branch)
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
            ("replace" | "regexp_replace", _) if text.has_request() && !values.iter().any(Value::has_request) => {
                return self.replaced(filter, text, &values).into();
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

    fn replaced(&self, filter: &Filter, text: Value, arguments: &[Value]) -> Value {
        let place = self.file.place(filter.span);
        let spelt = |argument: &Value| shapes::spellings(argument).concat();
        match (arguments, &*filter.name.text) {
            ([from, to], "replace") => replacing::replaced_text(text, &spelt(from), &spelt(to), place),
            ([pattern, to], _) => replacing::replaced_matches(text, &spelt(pattern), &spelt(to), place),
            // An array of replacements.
            ([pairs], _) => replacing::with_replacement(text, &spelt(pairs)),
            _ => text,
        }
    }

    pub(super) fn note_test(&mut self, test: &Expression) {
        self.evaluate(test);
        let tested = Vec::from_iter(
            test.operands().map(|operand| self.value(&self.operand(operand), operand.span)).filter(has_current_request),
        );
        self.own.tested.extend(tested);
    }

    fn is_fixed(&self, operand: &Operand) -> bool {
        !has_current_request(&self.value(&self.operand(operand), operand.span))
    }

    /// The variables that have been checked, once the condition has this outcome.
    pub(super) fn checked_by(&self, condition: &Condition, outcome: bool) -> Vec<Checked> {
        match (condition, outcome) {
            (Condition::All(parts), true) | (Condition::Any(parts), false) => {
                parts.iter().flat_map(|part| self.checked_by(part, outcome)).collect()
            }
            (Condition::All(parts) | Condition::Any(parts), _) => {
                let each = parts.iter().map(|part| self.checked_by(part, outcome));
                each.reduce(|all, more| Checked::either(all, &more)).unwrap_or_default()
            }
            (Condition::Value(test), _) => Vec::from_iter(self.checked_by_test(test, outcome)),
            (Condition::Not(test), _) => Vec::from_iter(self.checked_by_test(test, !outcome)),
            (Condition::Compare(comparison, sides), _) => {
                let equalities = if outcome {
                    [Comparison::Equal, Comparison::Identical]
                } else {
                    [Comparison::NotEqual, Comparison::NotIdentical]
                };
                let [Condition::Value(left), Condition::Value(right)] = &**sides else { return Vec::new() };
                let pinned = |(one, other): (&Expression, &Expression)| {
                    let is_narrow = !matches!(other.input.term, Term::Bool(true))
                        && other.operands().all(|operand| self.is_fixed(operand));
                    keys_of(&one.input)
                        .filter(|_| equalities.contains(comparison) && one.filters.is_empty() && is_narrow)
                };
                [(left, right), (right, left)].into_iter().filter_map(pinned).map(Checked::as_fixed).collect()
            }
        }
    }

    /// The variable that a test finds in a list, or compares with a pattern.
    fn checked_by_test(&self, test: &Expression, is_true: bool) -> Option<Checked> {
        let input = &test.input;
        let filter = match &test.filters[..] {
            // What is false is empty, or zero.
            [] if !is_true => return keys_of(input).map(Checked::as_fixed),
            [filter] => filter,
            [first, filter] if &*first.name.text == "trim" => filter,
            _ => return None,
        };
        let argument = filter.arguments.first();
        let listed = match (&*filter.name.text, is_true) {
            ("regexp_match", _) => {
                let pattern = self.value(&self.operand(argument?), filter.span);
                return self.matched(keys_of(input)?, &pattern, is_true, filter.span);
            }
            ("match", false) => {
                let guard = Guard::of_absence(argument?.as_text()?, self.file.place(filter.span));
                return Some(Checked::by(keys_of(input)?, guard));
            }
            ("in" | "key_in", true) => keys_of(input).filter(|_| argument.is_some_and(|list| self.is_fixed(list))),
            ("has" | "has_key", true) => keys_of(argument?).filter(|_| self.is_fixed(input)),
            ("parse_date" | "parse_time" | "parse_datetime", true) => keys_of(input),
            _ => None,
        };
        listed.map(Checked::as_fixed)
    }
}
