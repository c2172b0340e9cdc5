//! Where request data does harm in Paheko.

use neutral_syntax::Span;
use neutral_syntax::brindille::{Call, Filter};
use neutral_syntax::catalogue::{Trait, Type};

use super::Page;
use crate::flow::address::each_in_open_start;
use crate::flow::interpreter::Held;
use crate::flow::sinks::each_open_redirect;
use crate::flow::{self, Effect, Machine, Reach, Value, shapes};
use crate::languages::brindille::rules::{INSECURE_PATTERN, MISSING_CSRF_CHECK, SQL_INJECTION};
use crate::lints::rules::{INSECURE_VARNAME, OPEN_REDIRECT};

/// Finds request data in SQL. Its state is whether a string literal is open.
struct Query<F>(F);

impl<F: FnMut(&Reach, bool)> Machine for Query<F> {
    type State = bool;

    fn text(&mut self, is_quoted: bool, text: &str) -> bool {
        is_quoted != (text.matches('\'').count() % 2 == 1)
    }

    fn data(&mut self, is_quoted: bool, reach: &Reach) -> bool {
        let has_own_quotes = reach.has_had(&Effect::EscapedForSql);
        let is_encoded = is_quoted && reach.has_had(&Effect::EscapedForUrl);
        if reach.data.is_request() && (is_quoted || !has_own_quotes) && !is_encoded {
            self.0(reach, has_own_quotes);
        }
        is_quoted
    }
}

impl Page<'_, '_> {
    pub(super) fn check_filter(&mut self, filter: &Filter, arguments: &[Value]) {
        let takes_pattern = filter
            .builtin
            .and_then(|builtin| builtin.parameter_at(1))
            .is_some_and(|first| first.takes == Type::Pattern);
        if let Some(pattern) = arguments.first().filter(|_| takes_pattern) {
            shapes::each_request(pattern, |reach| {
                let message = format!(
                    "{} is used as a regular expression, so a visitor can make it fail or run for very long; use `match` or `replace`",
                    self.subject(reach)
                );
                reach.explain(self.report(&INSECURE_PATTERN, filter.span, message));
            });
        }
    }

    pub(super) fn check_call(&mut self, call: &Call, given: &[(&str, Held)]) {
        for (expression, is_pasted) in &call.embedded {
            let value = self.text_of(expression);
            if *is_pasted {
                self.check_sql(&value, expression.span);
            }
        }
        let Some(builtin) = call.builtin else { return };
        let (mut values, has_target) = (Vec::new(), call.get("var").is_some());
        for (parameter, (name, held)) in call.parameters.iter().zip(given) {
            let (span, value) = (parameter.value.span, self.value(held, parameter.value.span));
            match (builtin.name, *name, builtin.parameter(name).map(|known| known.takes)) {
                _ if !value.has_request() => continue,
                ("assign", ..) if !has_target && !name.starts_with('.') => {}
                (.., Some(Type::Sql)) => self.check_sql(&value, span),
                ("select", ..) if name.starts_with('!') => self.check_sql(&value, span),
                ("api", ..) | (.., Some(Type::Path)) if matches!(*name, "path" | "url") || builtin.name != "api" => {
                    self.check_file_name(&value, span, &format!("what `{}` works on", builtin.name));
                }
                (.., Some(Type::Template | Type::File)) => self.check_file_name(&value, span, "which file is loaded"),
                (.., Some(Type::Redirect)) => self.check_redirect(&value, span),
                (.., Some(Type::Name)) | ("assign", "from", _) => self.check_variable_name(&value, span),
                _ => {}
            }
            values.push(value);
        }
        if builtin.is(Trait::Effect)
            && builtin.name != "csv"
            && self.own.forms == 0
            && call.get("method").is_none_or(|method| method.as_text() != Some("GET"))
        {
            let Some(cause) = values.first().or(self.own.tested.last()).cloned() else { return };
            shapes::each_request(&cause, |reach| {
                let message = format!(
                    "{} sets off `:{}` with no CSRF check, so another site can do so for a member; put it inside `#form`",
                    self.subject(reach),
                    builtin.name
                );
                reach.explain(self.report(
                    &MISSING_CSRF_CHECK,
                    Span::new(call.tag.start(), call.name.span.end()),
                    message,
                ));
            });
        }
    }

    fn check_sql(&mut self, text: &Value, span: Span) {
        let report = |reach: &Reach, has_own_quotes: bool| {
            let message = match has_own_quotes {
                true => {
                    "has quotes of its own, which end the ones around it, so a visitor can rewrite the query; remove the quotes around it"
                }
                false => {
                    "is pasted into this query, so a visitor can rewrite it; bind it with `:name=`, or pass it through `quote_sql` in an earlier `:assign`"
                }
            };
            reach.explain(self.report(&SQL_INJECTION, span, format!("{} {message}", self.subject(reach))));
        };
        flow::run(&mut Query(report), false, text);
    }

    fn check_redirect(&mut self, address: &Value, span: Span) {
        each_open_redirect(address, &self.escaping(), |reach| {
            let message = format!(
                "{} decides where this redirect leads, so a link to your site can send visitors anywhere; start the address with a fixed path",
                self.subject(reach)
            );
            reach.explain(self.report(&OPEN_REDIRECT, span, message));
        });
    }

    fn check_variable_name(&mut self, name: &Value, span: Span) {
        each_in_open_start(
            name,
            |start| !start.contains(['.', '[']) && start.len() < 200,
            |_, reach| {
                let message = format!(
                    "{} is part of this variable's name, so a visitor chooses which is meant; make it a key, as in `list.%s`",
                    self.subject(reach)
                );
                reach.explain(self.report(&INSECURE_VARNAME, span, message));
            },
        );
    }

    /// What a function that builds HTML prints of its parameters, each in the context that it gets.
    pub(super) fn markup(&self, call: &Call, given: &[(&str, Held)]) -> Value {
        let part = |(name, held): &(&str, Held)| match call.builtin?.parameter(name)?.takes {
            Type::Html => Some(self.value(held, call.tag)),
            Type::Link => {
                let address = self.value(held, call.tag).through(|| Effect::Escaped);
                address
                    .has_request()
                    .then(|| Value::sequence(vec![Value::literal("<a href=\""), address, Value::literal("\">")]))
            }
            _ if *name == "options" && &*call.name.text == "dropdown" => {
                Some(self.value(&held.member(None).member(Some("html")), call.tag))
            }
            _ => None,
        };
        self.printed(
            Value::sequence(
                [Value::opaque()].into_iter().chain(given.iter().filter_map(part).filter(Value::has_request)).collect(),
            ),
            call.tag,
        )
    }
}
