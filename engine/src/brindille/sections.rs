//! Sections: where their rows come from, and their passes.

use neutral_syntax::brindille::Section;

use super::parameters::Parameters;
use super::render::{Jump, Renderer};
use super::stand_ins;
use crate::error::Outcome;
use crate::php::{Array, Key, Value, compare, json};
use crate::status::Status;

/// Parameters that pick out one row.
const IDENTIFIERS: [&str; 4] = ["id", "key", "uri", "name"];

impl<'r> Renderer<'r> {
    pub(super) fn section(&mut self, section: &'r Section) -> Outcome<Jump> {
        let (name, given) = (&*section.call.name.text, self.parameters(&section.call)?);
        let rows = match (self.language.sections.get(name), name) {
            (Some(Some(own)), _) => own(&given.to_json()?)?.iter().map(json::to_value).collect(),
            (None, "foreach") => return self.foreach(section, &given),
            (None, "capture") => return self.capture(section, &given),
            (None, "form") => return self.form(section, &given),
            (None, "restrict") => Vec::from_iter(self.is_allowed(&given)?.then(|| Array::default().into())),
            _ => self.sample_rows(section, &given)?,
        };
        let (target, is_table) = (given.text("assign"), name == "list" && !rows.is_empty());
        if is_table {
            self.run.write(&stand_ins::table_start(&given), section.call.tag)?;
        }
        let jump = self.passes(section, rows.into_iter(), target.as_deref())?;
        if is_table {
            self.run.write(stand_ins::TABLE_END, section.call.tag)?;
        }
        Ok(jump)
    }

    fn passes(
        &mut self,
        section: &'r Section,
        rows: impl ExactSizeIterator<Item = Value>,
        target: Option<&str>,
    ) -> Outcome<Jump> {
        if rows.len() == 0 {
            return self.nodes(&section.otherwise);
        }
        self.run.reserve_passes(rows.len())?;
        for (pass, row) in rows.enumerate() {
            self.run.step()?;
            if let Some(target) = target {
                self.assign(target, row.clone())?;
            }
            self.scopes.enter(row, pass);
            let jump = self.nodes(&section.body);
            self.scopes.leave();
            match jump? {
                Jump::None | Jump::Continue(1) => {}
                Jump::Break => break,
                Jump::Continue(levels) => return Ok(Jump::Continue(levels - 1)),
                other => return Ok(other),
            }
        }
        Ok(Jump::None)
    }

    fn foreach(&mut self, section: &'r Section, given: &Parameters) -> Outcome<Jump> {
        let name = |parameter| given.get(parameter).and_then(Value::as_text).cloned().map(Key::from);
        let (item, key) = (name("item"), name("key"));
        if let Some(count) = given.0.field("count") {
            let row = |index: usize| key.iter().map(|key| (key.clone(), index.into())).collect();
            return self.passes(section, (0..count.to_integer().max(0) as usize).map(row), None);
        }
        let source = given.0.field("from").ok_or("`foreach` needs `from` or `count`")?;
        let nothing = Array::default();
        let row = |(index, value): (&Key, &Value)| {
            let fields = value.as_array().into_iter().flat_map(Array::cloned);
            let named = [(item.clone(), value.clone()), (key.clone(), index.to_value())];
            fields.chain(named.into_iter().filter_map(|(name, value)| Some((name?, value)))).collect()
        };
        self.passes(section, source.as_array().unwrap_or(&nothing).iter().map(row), None)
    }

    fn capture(&mut self, section: &'r Section, given: &Parameters) -> Outcome<Jump> {
        let (name, start) = (given.required("assign")?, self.run.out.len());
        let jump = self.nodes(&section.body)?;
        // A jump skips the end of the section, so the output stays where it is.
        if jump == Jump::None {
            self.scopes.set_locally(&name, self.run.out.split_off(start).text.into());
        }
        Ok(jump)
    }

    /// Any posted form counts as having a valid token.
    fn form(&mut self, section: &'r Section, given: &Parameters) -> Outcome<Jump> {
        let posted = self.scopes.find(0, ["_POST"].into_iter().chain(given.text("on").as_deref()));
        if !posted.is_some_and(Value::is_true) {
            return Ok(Jump::None);
        }
        match self.nodes(&section.body) {
            Err(fault) if std::mem::take(&mut self.is_raising) => {
                self.run.status = Status::default();
                self.assign("form_errors.", fault.0.message.into())?;
                self.nodes(&section.otherwise)
            }
            other => other,
        }
    }

    /// A member who is logged in has every right.
    fn is_allowed(&mut self, given: &Parameters) -> Outcome<bool> {
        let is_logged = self.scopes.get("logged_user").is_true() || self.scopes.get("is_logged").is_true();
        if !is_logged && given.is_on("block") {
            self.run.status = Status::new("403", "");
            return Err("this page is for members; to be one, give `logged_user` in the data".into());
        }
        Ok(is_logged)
    }

    fn sample_rows(&mut self, section: &Section, given: &Parameters) -> Outcome<Vec<Value>> {
        let call = &section.call;
        call.embedded.iter().try_for_each(|(expression, _)| self.evaluate(expression).map(drop))?;
        let mut rows = Vec::new();
        if let Some(samples) = self.samples.field(&call.name.text) {
            let selects = |name: &str| {
                IDENTIFIERS.contains(&name) || call.builtin.is_none_or(|known| known.parameter(name).is_none())
            };
            for row in samples.to_array().values() {
                let mut fields = given.0.iter().filter_map(|(name, wanted)| {
                    let name = name.to_text();
                    Some((row.field(&name.lossy()).filter(|_| selects(&name.lossy()))?, wanted))
                });
                self.run.step()?;
                if fields.try_fold(true, |all, (field, wanted)| Outcome::Ok(all && compare::equal(field, wanted)?))? {
                    rows.push(row.clone());
                }
            }
        } else if let Some(placeholders) = self.placeholders.field(&call.name.text) {
            let is_single = IDENTIFIERS.iter().any(|name| given.0.field(name).is_some())
                || given.text("assign").is_some_and(|target| !target.ends_with('.'));
            rows.extend(placeholders.to_array().values().take(if is_single { 1 } else { usize::MAX }).cloned());
        } else {
            self.run.skip(
                call.tag,
                format!("`#{0}` has no rows; give some in the data, under `@sections.{0}`", call.name.text),
            );
        }
        if given.is_on("count") && &*call.name.text != "list" {
            return Ok(vec![Value::from_iter([(Key::from("count"), rows.len().into())])]);
        }
        let bound = |name| {
            given.get(name).and_then(|value| usize::try_from(value.to_integer()).ok()).filter(|&bound| bound > 0)
        };
        Ok(rows.into_iter().skip(bound("begin").unwrap_or(0)).take(bound("limit").unwrap_or(usize::MAX)).collect())
    }
}
