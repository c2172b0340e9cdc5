//! `translate` and `blocktranslate`, as Django runs them with no catalogue.

use neutral_syntax::broke::{Node, Tag};

use super::render::Renderer;
use super::value::Value;
use crate::error::Outcome;
use crate::meter;

const NO_CATALOGUE: &str = "only the application has the translations, so the text stays as it is";

impl Renderer<'_> {
    pub(super) fn translate(&mut self, tag: &Tag) -> Outcome<Value> {
        self.run.note_lack(NO_CATALOGUE);
        let message = &tag.arguments[0];
        let is_looked_up = !tag.is_flagged;
        let input = match self.operand(&message.input)? {
            None => Value::text("", false),
            // Each `%` is doubled for the catalogue, and the filters see that.
            Some(Value::Text(text, is_safe)) if is_looked_up => Value::text(text.replace('%', "%%"), is_safe),
            Some(_) if is_looked_up => return Err(format!("`{}` needs text", tag.name.text).into()),
            Some(other) => other,
        };
        let value = self.filtered(input, message)?;
        let text = value.rendered(self.escapes)?;
        meter::work_on_bytes(text.len());
        Ok(Value::text(text.replace("%%", "%"), self.escapes || value.is_safe()))
    }

    pub(super) fn block_translate(&mut self, tag: &Tag) -> Outcome<()> {
        self.run.note_lack(NO_CATALOGUE);
        let start = self.run.out.len();
        let variables = self.named_values(tag)?;
        self.scoped(variables, |this| {
            let message = this.chosen_message(tag)?;
            this.message(message, tag.is_flagged)
        })?;
        if let Some(name) = &tag.target {
            // In Django 3.2 it is not safe, so printing it escapes its variables a second time.
            let text = self.run.out.split_off(start).text;
            self.set(&name.text, Value::text(text, false));
        }
        Ok(())
    }

    /// Also sets the variable of `count`.
    fn chosen_message<'t>(&mut self, tag: &'t Tag) -> Outcome<&'t [Node]> {
        let (singular, plural) = tag.messages();
        let Some((name, count)) = tag.counter.as_deref().filter(|_| !plural.is_empty()) else { return Ok(singular) };
        let value = self.evaluate(count)?;
        let Some(number) = value.as_number() else {
            return self.run.at(count.span, Err(format!("the count `{}` must be a number", name.text).into()));
        };
        self.set(&name.text, value);
        Ok(if number == 1.0 { singular } else { plural })
    }

    fn message(&mut self, nodes: &[Node], is_trimmed: bool) -> Outcome<()> {
        for (index, node) in nodes.iter().enumerate() {
            self.run.step()?;
            match node {
                Node::Text(span) if is_trimmed => {
                    let mut text = &self.run.unit.file.text[span.range()];
                    meter::work_on_bytes(text.len());
                    if index == 0 {
                        text = text.trim_start();
                    }
                    if index + 1 == nodes.len() {
                        text = text.trim_end();
                    }
                    self.run.write(&on_one_line(text), *span)?;
                }
                Node::Text(span) => self.run.write_source(*span)?,
                Node::Print(span, printed) => {
                    let value = printed.as_name().and_then(|name| self.get(name)).cloned();
                    if self.run.causes.is_some() && printed.as_name().is_some() {
                        self.operand(&printed.input)?;
                    }
                    self.print(&value.unwrap_or_default(), *span)?;
                }
                Node::Tag(_) => {}
            }
        }
        Ok(())
    }
}

/// Makes one space of each line break and the whitespace around it.
fn on_one_line(mut text: &str) -> String {
    let mut joined = String::with_capacity(text.len());
    while let Some((line, rest)) = text.split_once('\n') {
        joined.extend([line.trim_end(), " "]);
        text = rest.trim_start();
    }
    joined + text
}
