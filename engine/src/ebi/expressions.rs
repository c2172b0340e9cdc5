//! Expressions and functions.

use std::borrow::Cow;

use neutral_syntax::catalogue::Category;
use neutral_syntax::code::{Code, Form};
use neutral_syntax::ebi::{CATALOGUE, THIS};
use neutral_syntax::{quoted, with_stack};

use super::render::{Alias, Page};
use crate::error::Outcome;
use crate::meter;
use crate::php::dates::{Moment, Zone};
use crate::php::library::{self, Arguments};
use crate::php::{Array, Key, Value, constants, date_parser, json, operators};

/// The PHP function behind one of Ebi's.
fn php_name(name: &str) -> Cow<'_, str> {
    let other = match name {
        "formatNumber" => "number_format",
        "htmlEncode" => "htmlspecialchars",
        "lcase" => "mb_strtolower",
        "ucase" => "mb_strtoupper",
        "queryEncode" => "http_build_query",
        "strlen" => "mb_strlen",
        "substr" => "mb_substr",
        "urlencode" | "urlEncode" => "rawurlencode",
        camel_case => camel_case,
    };
    if !other.bytes().any(|byte| byte.is_ascii_uppercase()) {
        return other.into();
    }
    let mut snake_case = String::with_capacity(other.len() + 4);
    for letter in other.chars() {
        if letter.is_ascii_uppercase() {
            snake_case.push('_');
        }
        snake_case.push(letter.to_ascii_lowercase());
    }
    snake_case.into()
}

impl<'r> Page<'r> {
    pub(super) fn evaluate(&mut self, code: &Code) -> Outcome<Value> {
        let outcome = match meter::step() {
            Ok(()) if code.operands.is_empty() => self.compute(code),
            Ok(()) => with_stack(|| self.compute(code)),
            Err(fault) => Err(fault),
        };
        self.run.at(code.span, outcome)
    }

    fn alias(&self, code: &Code) -> Option<&Alias<'r>> {
        let Form::Variable(name) = &code.form else { return None };
        let aliases = &self.frame.aliases;
        let index = aliases.iter().rposition(|alias| alias.name == &**name);
        meter::work((aliases.len() - index.unwrap_or(0)) / 16);
        index.map(|index| &aliases[index])
    }

    fn pass_fact(&self, key: &Code, fact: &str) -> Option<Value> {
        let (index, count) = self.alias(key)?.pass?;
        Some(match fact {
            "index" => index.into(),
            "first" => (index == 0).into(),
            "last" => (index + 1 == count).into(),
            "count" => count.into(),
            _ => return None,
        })
    }

    fn compute(&mut self, code: &Code) -> Outcome<Value> {
        let item = |container: &Value, key: &Value| operators::item(container, key).map(Option::unwrap_or_default);
        match (&code.form, &code.operands[..]) {
            (Form::Variable(_), _) if let Some(alias) = self.alias(code) => Ok(alias.value.clone()),
            (Form::Variable(name), _) if &**name == THIS => Ok(self.frame.data.clone()),
            (Form::Variable(name), _) if let Some(name) = name.strip_prefix('@') => {
                Ok(self.meta.field(name).cloned().unwrap_or_default())
            }
            (Form::Variable(name), _) if self.frame.data.as_text().is_some() => {
                Err(format!("the current data is a text, so it has no `{name}`; the text itself is `this`").into())
            }
            (Form::Variable(name), _) => Ok(self.frame.data.field(name).cloned().unwrap_or_default()),
            (Form::Property { name, .. }, [key]) if let Some(fact) = self.pass_fact(key, &name.text) => Ok(fact),
            (Form::Index, [key, fact])
                if let Some(fact) = fact.as_text().and_then(|fact| self.pass_fact(key, fact)) =>
            {
                Ok(fact)
            }
            (Form::Property { name, .. }, [container]) => match self.evaluate(container)? {
                Value::Array(fields) => Ok(fields.field(&name.text).cloned().unwrap_or_default()),
                other => item(&other, &(*name.text).into()),
            },
            (Form::Index, [container, key]) => item(&self.evaluate(container)?, &self.evaluate(key)?),
            (Form::Array, items) => {
                let mut array = Array::default();
                for item in items {
                    match (&item.form, &item.operands[..]) {
                        (Form::Pair, [key, value]) => {
                            array.insert(Key::of(&self.evaluate(key)?)?, self.evaluate(value)?)
                        }
                        _ => array.push(self.evaluate(item)?),
                    }
                }
                Ok(array.into())
            }
            (Form::Unary(operator), [operand]) => operators::unary(*operator, self.evaluate(operand)?),
            (Form::Binary(operator), [left, right]) => {
                let left = self.evaluate(left)?;
                operators::decided(*operator, &left)
                    .map_or_else(|| operators::binary(*operator, left, &self.evaluate(right)?), Ok)
            }
            (Form::Conditional, [condition, result, other]) => match self.evaluate(condition)? {
                condition if !condition.is_true() => self.evaluate(other),
                condition if result.is_nothing() => Ok(condition),
                _ => self.evaluate(result),
            },
            (Form::Call(name), arguments) => {
                let values = arguments.iter().map(|argument| self.evaluate(argument)).collect::<Outcome<Vec<_>>>()?;
                self.call(&Arguments { function: &name.text, values: &values })
            }
            (form, _) => {
                operators::literal(form).ok_or_else(|| "the data has no objects, so there is no method to call".into())
            }
        }
    }

    fn call(&mut self, given: &Arguments) -> Outcome<Value> {
        if let Some(function) = self.language.functions.get(given.function) {
            return json::call(function, given.values);
        }
        Ok(match given.function {
            "unescape" => given.value(0)?.clone(),
            "empty" => (!given.flag(0)).into(),
            "componentExists" => self.component(&given.string(0)?)?.is_some().into(),
            "hasChildren" => {
                let wanted = given.text_or(0, "")?.lossy().to_ascii_lowercase();
                self.frame.passed.iter().flat_map(|passed| passed.blocks).any(|(name, _)| *name.text == wanted).into()
            }
            "constant" => {
                let name = given.string(0)?;
                let own = self.language.constants.get(&name).map(json::to_value);
                own.or_else(|| constants::find(&name))
                    .ok_or_else(|| format!("the constant {} is not known here", quoted(&name)))?
            }
            "formatDate" if !given.flag(0) => "".into(),
            "formatDate" => {
                let moment = match given.value(0)? {
                    Value::Integer(timestamp) => Moment::at(*timestamp, Zone::UTC),
                    _ => date_parser::parse(&given.string(0)?, Moment::of(self.run.engine.host.now(), Zone::UTC)),
                };
                let format = given.text_or(1, "c")?;
                moment.map_or("#error#".to_owned(), |moment| moment.format(&format.lossy())).into()
            }
            name if CATALOGUE.find(Category::Function, name).is_some() => library::call(&php_name(name), given.values)?,
            name => return Err(format!("there is no function {}", quoted(name)).into()),
        })
    }
}
