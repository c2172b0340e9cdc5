//! Sections: where their rows come from, and their passes.

use neutral_syntax::brindille::Section;

use super::Database;
use super::parameters::Parameters;
use super::render::{Jump, Renderer};
use super::scopes::Row;
use crate::error::Outcome;
use crate::php::{Array, Key, Value, json};
use crate::status::Status;

impl<'r> Renderer<'r> {
    pub(super) fn section(&mut self, section: &'r Section) -> Outcome<Jump> {
        let (name, given) = (&*section.call.name.text, self.parameters(&section.call)?);
        let target = given.text("assign");
        let rows = match (self.language.sections.get(name), name) {
            (Some(Some(own)), _) => own(&given.to_json()?)?.iter().map(json::to_value).collect(),
            (None, "foreach") => return self.foreach(section, &given),
            (None, "capture") => return self.capture(section, &given),
            (None, "form") => return self.form(section, &given),
            (None, "list") => return self.list_passes(section, &given),
            (None, "restrict") => Vec::from_iter(self.is_allowed(&given)?.then(|| Array::default().into())),
            _ => self.rows(&section.call, given)?,
        };
        self.passes(section, rows.into_iter(), target.as_deref())
    }

    fn list_passes(&mut self, section: &'r Section, given: &Parameters) -> Outcome<Jump> {
        let table = self.table(&section.call, given)?;
        if table.rows.is_empty() {
            self.run.note_lack("the list has no rows");
            return self.nodes(&section.otherwise);
        }
        self.run.write(&table.start, section.call.tag)?;
        let jump = self.passes(section, table.rows.into_iter(), given.text("assign").as_deref())?;
        self.run.write(&table.end, section.call.tag)?;
        Ok(jump)
    }

    fn passes(
        &mut self,
        section: &'r Section,
        rows: impl ExactSizeIterator<Item = impl Into<Row>>,
        target: Option<&str>,
    ) -> Outcome<Jump> {
        if rows.len() == 0 {
            let is_refusal = &*section.call.name.text == "restrict";
            self.run.note_lack(if is_refusal { "nobody is logged in" } else { "the section has no rows" });
            return self.nodes(&section.otherwise);
        }
        if let Some(steps) = self.run.steps() {
            let times = if rows.len() == 1 { "once".to_owned() } else { format!("{} times", rows.len()) };
            steps.decide(None, format!("the section runs {times}"), false);
        }
        self.run.reserve_passes(rows.len())?;
        for (pass, row) in rows.map(Into::<Row>::into).enumerate() {
            self.run.step()?;
            if let Some(target) = target {
                self.assign(target, row.value.clone())?;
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
            let row = |index: usize| Value::from_iter(key.iter().map(|key| (key.clone(), index.into())));
            return self.passes(section, (0..count.to_integer().max(0) as usize).map(row), None);
        }
        let source = given.0.field("from").ok_or("`foreach` needs `from` or `count`")?;
        let nothing = Array::default();
        let row = |(index, value): (&Key, &Value)| Row {
            value: value.clone(),
            is_item: true,
            named: [item.clone().map(|name| (name, value.clone())), key.clone().map(|name| (name, index.to_value()))],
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

    /// Any posted form counts as having a valid token. An error undoes what it saved.
    fn form(&mut self, section: &'r Section, given: &Parameters) -> Outcome<Jump> {
        let posted = self.scopes.find(0, ["_POST"].into_iter().chain(given.text("on").as_deref()));
        if !posted.is_some_and(Value::is_true) {
            self.run.note_lack("the request does not post this form");
            return Ok(Jump::None);
        }
        let database = self.language.database.as_deref();
        database.map_or(Ok(()), Database::begin)?;
        let outcome = self.nodes(&section.body);
        let ended = database.map_or(Ok(()), |database| database.end(outcome.is_ok()));
        match outcome {
            Err(fault) if std::mem::take(&mut self.is_raising) => {
                self.run.status = Status::default();
                self.assign("form_errors.", fault.0.message.into())?;
                self.nodes(&section.otherwise)
            }
            Err(fault) => Err(fault),
            Ok(jump) => Ok(ended.map(|()| jump)?),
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
}
