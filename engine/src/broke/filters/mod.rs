//! The built-in filters.

mod addresses;
mod dates;
mod html;
mod links;
mod lists;
mod numbers;
mod sorting;
mod text;

use neutral_syntax::broke::Filter;
use neutral_syntax::catalogue::Trait;

pub(super) use dates::format_date;
pub(super) use text::{percent_encoded, title};

use super::libraries::{NO_LANGUAGE_NAMES, is_right_to_left};
use super::render::Renderer;
use super::value::{Shared, Value};
use crate::error::Outcome;
use crate::meter;

/// One use of a filter.
struct Use<'a> {
    name: &'a str,
    input: &'a Value,
    argument: Option<&'a Value>,
    escapes: bool,
}

impl Use<'_> {
    fn text(&self) -> Outcome<Shared<String>> {
        let text = self.input.printed()?;
        meter::work(text.len() / 4);
        meter::reserve(text.len()).map(|()| text)
    }

    fn argument_or(&self, default: &str) -> Outcome<String> {
        self.argument.map_or(Ok(default.to_owned()), |argument| Ok(argument.printed()?.to_string()))
    }

    fn integer(&self) -> Option<i64> {
        self.argument?.to_integer()
    }

    /// For the filters that fail without one.
    fn required_integer(&self) -> Outcome<i64> {
        self.integer().ok_or_else(|| format!("the argument of `{}` must be an integer", self.name).into())
    }
}

fn plain(text: impl Into<String>) -> Value {
    Value::text(text, false)
}

impl Renderer<'_> {
    pub(super) fn filter(&mut self, filter: &Filter, input: Value, argument: Option<Value>) -> Outcome<Value> {
        let name = &*filter.name.text;
        if let Some(own) = self.language.filters.get(name) {
            let values = [&input].into_iter().chain(&argument).map(Value::to_json).collect::<Outcome<Vec<_>>>()?;
            return Ok(Value::from_json(&own(&values)?));
        }
        if name.starts_with("language_name") {
            self.run.skip(filter.span, NO_LANGUAGE_NAMES.to_owned());
            return Ok(input);
        } else if name == "language_bidi" {
            return Ok(Value::Bool(is_right_to_left(&input)));
        }
        let given = Use { name, input: &input, argument: argument.as_ref(), escapes: self.escapes };
        let families: [&dyn Fn() -> Outcome<Option<Value>>; 5] = [
            &|| lists::apply(&given, &*self.run.engine.host),
            &|| text::apply(&given),
            &|| html::apply(&given),
            &|| numbers::apply(&given),
            &|| dates::apply(&given, &self.settings, || self.now()),
        ];
        let result = families
            .iter()
            .find_map(|family| family().transpose())
            .unwrap_or_else(|| Err(format!("there is no filter `{name}`").into()))?;
        self.run.step()?;
        // Without its `;` an entity is no longer one.
        let breaks_entities = name == "cut" && argument.as_ref().and_then(Value::as_str) == Some(";");
        let stays_safe =
            input.is_safe() && filter.builtin.is_some_and(|builtin| builtin.is(Trait::KeepsSafe)) && !breaks_entities;
        Ok(if stays_safe { result.marked_safe() } else { result })
    }
}
