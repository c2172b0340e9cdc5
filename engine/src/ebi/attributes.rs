//! Attributes, with the arrays and objects of `class` and `style`.

use neutral_syntax::ebi::{Attribute, AttributeValue};

use super::render::Page;
use crate::error::Outcome;
use crate::meter;
use crate::php::{Value, deeper, html};

fn classes(value: &Value, depth: usize) -> Outcome<Vec<u8>> {
    let Some(items) = value.as_array() else { return Ok(value.to_text().to_vec()) };
    let mut names = Vec::new();
    for (key, item) in items.iter() {
        if item.as_array().is_some() || key.to_value().as_text().is_none() {
            names.push(deeper(depth, |depth| classes(item, depth))?);
        } else if item.is_true() {
            names.push(key.to_text().to_vec());
        }
        meter::work_on_bytes(names.last().map_or(0, Vec::len) * 16);
    }
    Ok(names.join(&b' '))
}

fn styles(value: &Value) -> Outcome<Vec<u8>> {
    let Some(items) = value.as_array() else { return Ok(value.to_text().to_vec()) };
    let mut rules = Vec::new();
    for (key, item) in items.iter() {
        let property = key.to_text();
        let parts = || item.to_array().values().map(|part| part.to_text().to_vec()).collect::<Vec<_>>();
        let text = match (&*property, item) {
            (b"display" | b"border" | b"box-shadow", Value::Bool(false)) => b"none".to_vec(),
            (b"visibility", Value::Bool(is_visible)) => if *is_visible { "visible" } else { "hidden" }.into(),
            (b"font-family", Value::Array(_)) => [b"'", &parts().join(&b"','"[..])[..], b"'"].concat(),
            _ => parts().join(&b' '),
        };
        meter::work_on_bytes(text.len() * 16);
        meter::step()?;
        rules.extend((!text.is_empty()).then(|| [&property[..], b": ", &text].concat()));
    }
    Ok(rules.join(&b"; "[..]))
}

fn push_attribute(name: &str, value: Option<&str>, tag: &mut String) {
    tag.push(' ');
    tag.push_str(name);
    if let Some(value) = value {
        tag.push_str("=\"");
        html::SPECIAL.push(value, tag);
        tag.push('"');
    }
}

impl Page<'_> {
    pub(super) fn attribute_value(&mut self, attribute: &Attribute) -> Outcome<Value> {
        let code = match &attribute.value {
            AttributeValue::Flag(text) | AttributeValue::Text(text) => return Ok((**text).into()),
            AttributeValue::Computed(code) => code,
        };
        let value = self.evaluate(code)?;
        match &*attribute.name.text {
            "class" => self.run.at(code.span, classes(&value, 0)).map(Value::from),
            "style" => self.run.at(code.span, styles(&value)).map(Value::from),
            _ => Ok(value),
        }
    }

    pub(super) fn write_attribute(&mut self, attribute: &Attribute, tag: &mut String) -> Outcome<()> {
        let name = &*attribute.name.text;
        match &attribute.value {
            AttributeValue::Flag(_) => push_attribute(name, None, tag),
            AttributeValue::Text(text) => push_attribute(name, Some(text), tag),
            AttributeValue::Computed(_) => match self.attribute_value(attribute)? {
                Value::Bool(flag) if name.starts_with("aria-") => {
                    push_attribute(name, Some(if flag { "true" } else { "false" }), tag);
                }
                Value::Bool(true) => push_attribute(name, None, tag),
                Value::Bool(false) | Value::Null => return Ok(()),
                other => push_attribute(name, Some(&self.run.at(attribute.name.span, other.text())?.lossy()), tag),
            },
        }
        self.run.at(attribute.name.span, meter::reserve(tag.len()))
    }
}
