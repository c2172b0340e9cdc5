//! The `preg_` functions.

use neutral_syntax::layout::has_named_group;

use super::unsupported;
use crate::error::Outcome;
use crate::layout::render::Page;
use crate::meter;
use crate::php::Value;
use crate::php::library::Arguments;
use crate::php::pattern::{Groups, Pattern};

/// The text of each group, up to the last that took part.
fn texts(subject: &[u8], groups: &Groups) -> Value {
    let count = groups.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
    groups[..count].iter().map(|group| Value::from(&subject[group.clone().unwrap_or_default()])).collect()
}

fn numbered_pattern(given: &Arguments) -> Outcome<std::rc::Rc<Pattern>> {
    let written = given.text(0)?;
    if has_named_group(&written) { Err(unsupported("a named group")) } else { Pattern::get(&written) }
}

fn limit(given: &Arguments, index: usize) -> Outcome<usize> {
    Ok(usize::try_from(given.integer_or(index, -1)?).unwrap_or(usize::MAX))
}

pub(super) fn first_match(values: &[Value], found: &mut Value) -> Outcome<Value> {
    let given = Arguments { function: "preg_match", values };
    let subject = given.text(1)?;
    *found = crate::php::Array::default().into();
    numbered_pattern(&given)?.each_match(&subject, |groups| {
        *found = texts(&subject, &groups);
        Ok(false)
    })?;
    Ok(usize::from(found.is_true()).into())
}

fn split(given: &Arguments) -> Outcome<Value> {
    let (subject, most, skips_empty) = (given.text(1)?, limit(given, 2)?, given.flag(3));
    if given.integer_or(3, 0)? > 1 {
        return Err(unsupported("this flag of `preg_split`"));
    }
    let (mut parts, mut copied) = (Vec::new(), 0);
    Pattern::get(&given.text(0)?)?.each_match(&subject, |groups| {
        let Some(whole) = groups[0].clone().filter(|whole| whole.start >= copied && parts.len() + 1 != most) else {
            return Ok(false);
        };
        parts.extend(
            Some(&subject[copied..whole.start]).filter(|part| !skips_empty || !part.is_empty()).map(Value::from),
        );
        copied = whole.end;
        meter::step().map(|()| true)
    })?;
    parts.extend(Some(&subject[copied..]).filter(|part| !skips_empty || !part.is_empty()).map(Value::from));
    Ok(parts.into_iter().collect())
}

impl Page<'_> {
    pub(super) fn call_pattern_function(&mut self, given: &Arguments) -> Outcome<Option<Value>> {
        let has_array = given.values.iter().step_by(2).any(|value| value.as_array().is_some());
        Ok(Some(match given.function {
            name @ ("preg_replace" | "preg_replace_callback") if has_array => {
                return Err(unsupported(&format!("an array of patterns or texts in `{name}`")));
            }
            "preg_match" if given.values.len() == 2 => {
                usize::from(Pattern::get(&given.text(0)?)?.is_match(&given.text(1)?)?).into()
            }
            "preg_replace" => {
                Pattern::get(&given.text(0)?)?.replace(&given.text(2)?, &given.text(1)?, limit(given, 3)?)?.into()
            }
            "preg_replace_callback" => {
                let subject = given.text(2)?;
                let replace = |groups: &Groups, out: &mut Vec<u8>| {
                    out.extend(&self.call_value(given.value(1)?, vec![texts(&subject, groups)])?.text()?[..]);
                    meter::reserve(out.len())
                };
                numbered_pattern(given)?.replace_with(&subject, limit(given, 3)?, replace)?.into()
            }
            "preg_split" => split(given)?,
            "preg_quote" => {
                let delimiter = given.text_or(1, "")?;
                let is_special =
                    |byte: &u8| br".\+*?[^]$(){}=!<>|:-#".contains(byte) || delimiter.first() == Some(byte);
                Vec::from_iter(
                    given.text(0)?.iter().flat_map(|byte| is_special(byte).then_some(b'\\').into_iter().chain([*byte])),
                )
                .into()
            }
            _ => return Ok(None),
        }))
    }
}
