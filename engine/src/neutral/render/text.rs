//! BIFs that compute a piece of text.

use std::fmt::Write;

use chrono::{DateTime, Utc};
use md5::{Digest, Md5};
use neutral_syntax::neutral::names;
use serde_json::Value;

use super::control::range_words;
use super::errors::{self, refuse, refuse_form, shorten};
use super::{Flow, Renderer, Site};
use crate::digest::hex;
use crate::neutral::data::{self, Datum, Found};

/// How `join` and `cache` read their on-or-off argument.
pub(super) fn is_on(argument: &str) -> bool {
    !matches!(argument, "" | "0" | "false")
}

impl<'r> Renderer<'r> {
    pub(super) fn lang(&mut self, site: &Site<'r>) -> Flow {
        self.write_result(site, &self.language.clone());
        Ok(())
    }

    pub(super) fn neutral(&mut self, site: &Site<'r>) -> Flow {
        self.write_source(&site.frame, site.bif.span);
        Ok(())
    }

    pub(super) fn trans(&mut self, site: &Site<'r>) -> Flow {
        let start = self.out.len();
        let text = self.evaluate_code(site)?;
        self.out.work += self.scope.locales.len() * size_of::<Value>();
        let keys = names::keys(&self.language).chain(names::keys(&text)).filter(|key| !key.is_empty());
        let found = data::find_in_layers(&self.scope.locales, std::iter::once("trans").chain(keys));
        let translation = Datum::from_lookup(found.as_ref().map(Found::node)).text();
        if self.causes.is_some() {
            self.note_translation(&text, !translation.is_empty());
        }
        if !translation.is_empty() {
            self.out.push(&translation);
        } else if !site.bif.is_negated() {
            self.out.push(&text);
        }
        self.attribute(start, &site.frame, site.bif.span);
        Ok(())
    }

    pub(super) fn hash(&mut self, site: &Site<'r>) -> Flow {
        let text = self.evaluate_code(site)?;
        let digest = match text.is_empty() {
            true => Md5::digest(self.engine.host.random().to_le_bytes()),
            false => Md5::digest(text.as_bytes()),
        };
        self.write_result(site, &hex(&digest));
        Ok(())
    }

    pub(super) fn rand(&mut self, site: &Site<'r>) -> Flow {
        let range = self.evaluate_code(site)?;
        let mut words = range_words(if range.is_empty() { "100000000..999999999" } else { &range });
        let (Some(from), Some(to)) = (words.next(), words.next()) else { return refuse_form(site.call.kind) };
        let (from, to): (i32, i32) = (errors::number(from, "a whole number")?, errors::number(to, "a whole number")?);
        if from > to {
            return refuse(format!("the range of `rand` runs backwards; write `{to}..{from}`"));
        }
        let offset = self.engine.host.random() % (u64::from(from.abs_diff(to)) + 1);
        self.write_result(site, &(i64::from(from) + offset as i64).to_string());
        Ok(())
    }

    pub(super) fn date(&mut self, site: &Site<'r>) -> Flow {
        self.parameters(site)?;
        let format = Some(site.frame.text(site.call.code.span)).filter(|format| !format.is_empty()).unwrap_or("%s");
        let mut text = String::new();
        if write!(text, "{}", DateTime::<Utc>::from(self.engine.host.now()).format(format)).is_err() {
            return refuse(format!("`{}` is not a date format; write `%%` for a percent sign", shorten(format)));
        }
        self.write_as_source(&text, self.origin(site));
        Ok(())
    }

    pub(super) fn sum(&mut self, site: &Site<'r>) -> Flow {
        let [left, right] = self.arguments(site)?;
        let sum = errors::number::<f64>(&left, "a number")? + errors::number::<f64>(&right, "a number")?;
        self.write_result(site, &sum.to_string());
        Ok(())
    }

    pub(super) fn join(&mut self, site: &Site<'r>) -> Flow {
        let [name, separator, keys] = self.arguments(site)?;
        let (start, joins_keys) = (self.out.len(), is_on(&keys));
        let entries: Box<dyn Iterator<Item = Datum>> = match self.lookup(&name).json() {
            list if list.is_list() && joins_keys => Box::new((0..list.items().len() as i64).map(Datum::Integer)),
            list if list.is_list() => Box::new(list.items().map(|item| Datum::Text(item.as_str().unwrap_or_default()))),
            object if joins_keys => Box::new(object.keys().map(Datum::Text)),
            object => Box::new(
                object.entries().map(|(_, item)| if item.is_null() { Datum::Text("null") } else { Datum::Json(item) }),
            ),
        };
        for (index, entry) in entries.enumerate() {
            self.out.work += size_of::<Datum>();
            self.out.push(if index > 0 { &separator } else { "" });
            self.out.push(&entry.text());
            self.check_size(&site.frame, site.bif.span, 0)?;
        }
        self.attribute(start, &site.frame, site.bif.span);
        Ok(())
    }

    pub(super) fn replace(&mut self, site: &Site<'r>) -> Flow {
        let [from, to] = self.arguments(site)?;
        let output = self.capture(&site.call.code, &site.frame, false)?;
        if to.len() > from.len() {
            let growth = output.text.matches(&*from).count().saturating_mul(to.len() - from.len());
            self.check_size(&site.frame, site.bif.span, growth.saturating_add(output.len()))?;
        }
        self.out.push_edited(&output, output.text.match_indices(&*from).map(|(at, _)| (at..at + from.len(), &*to)));
        Ok(())
    }
}
