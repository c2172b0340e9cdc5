//! Conditions, loops and `code`.

use neutral_syntax::neutral::names;

use super::errors::{self, refuse, refuse_form};
use super::steps::in_quotes;
use super::{Flow, Frame, Renderer, Site};
use crate::neutral::data::Datum;
use crate::neutral::document::Node;
use crate::neutral::program::Form;
use crate::neutral::scope::Code;
use crate::neutral::{compile, escape};

/// The words of `n 1..3`, where `..` counts as a space.
pub(super) fn range_words(text: &str) -> impl Iterator<Item = &str> {
    text.split("..").flat_map(str::split_whitespace)
}

impl<'r> Renderer<'r> {
    #[inline]
    fn run_if(&mut self, site: &Site<'r>, condition: bool) -> Flow {
        let holds = condition != site.bif.is_negated();
        if self.causes.is_some() {
            self.note_condition(site, holds);
        }
        if holds { self.run_code(site) } else { Ok(()) }
    }

    #[inline]
    pub(super) fn test(&mut self, site: &Site<'r>, test: impl Fn(Datum<'r>) -> bool) -> Flow {
        let name = self.parameters(site)?;
        let holds = test(self.lookup(&name));
        self.run_if(site, holds)
    }

    pub(super) fn compare(&mut self, site: &Site<'r>, test: impl Fn(&str, &str) -> bool) -> Flow {
        let [left, right] = self.arguments(site)?;
        self.note_decision(false, || format!("compares {} with {}", in_quotes(&left), in_quotes(&right)));
        self.run_if(site, test(&left, &right))
    }

    pub(super) fn otherwise(&mut self, site: &Site<'r>) -> Flow {
        self.parameters(site)?;
        self.run_if(site, !site.frame.last_printed)
    }

    pub(super) fn eval(&mut self, site: &Site<'r>) -> Flow {
        let result = self.capture(&site.call.parameters, &site.frame, site.bif.keeps_definitions())?;
        if result.text.is_empty() != site.bif.is_negated() {
            self.note_decision(true, || format!("what stands before `>>` gives {}", in_quotes(&result.text)));
            return Ok(());
        }
        let binding = self.bind(site, names::EVAL_RESULT)?;
        self.assign(&binding, Datum::Output(self.store.fragments.alloc(result)));
        self.run_code(site)?;
        self.restore(binding);
        Ok(())
    }

    #[inline]
    fn run_pass(&mut self, site: &Site<'r>) -> Flow {
        let reads = self.count_reads();
        self.run_code_as_block(site)?;
        self.forget_reads(reads);
        self.check_size(&site.frame, site.bif.span, 0)
    }

    pub(super) fn each(&mut self, site: &Site<'r>) -> Flow {
        let parameters = self.parameters(site)?;
        let mut words = self.keep_text(parameters).split_whitespace();
        let (Some(array), Some(key), Some(value)) = (words.next(), words.next(), words.next()) else {
            return refuse_form(site.call.kind);
        };
        if key.starts_with(names::LOCAL_PREFIX) || value.starts_with(names::LOCAL_PREFIX) {
            return refuse("insecure varname: the variables of `each` cannot start with `local::`");
        }
        match self.lookup(array).json() {
            list if list.is_list() => {
                let entries = list.items().enumerate().map(|(index, item)| (Datum::Integer(index as i64), item));
                self.run_entries(site, key, value, entries)
            }
            object if object.is_object() => {
                self.run_entries(site, key, value, object.entries().map(|(key, item)| (Datum::Text(key), item)))
            }
            _ => Ok(()),
        }
    }

    fn run_entries(
        &mut self,
        site: &Site<'r>,
        key_name: &'r str,
        value_name: &'r str,
        entries: impl ExactSizeIterator<Item = (Datum<'r>, Node<'r>)>,
    ) -> Flow {
        self.reserve_passes(site, entries.len() as u64)?;
        let (key_binding, value_binding) = (self.bind(site, key_name)?, self.bind(site, value_name)?);
        for (key, value) in entries {
            self.assign(&key_binding, key);
            self.assign(&value_binding, Datum::Json(value));
            self.run_pass(site)?;
        }
        self.restore(value_binding);
        self.restore(key_binding);
        Ok(())
    }

    pub(super) fn count_through(&mut self, site: &Site<'r>) -> Flow {
        let parameters = self.parameters(site)?;
        let mut words = range_words(self.keep_text(parameters));
        let (Some(name), Some(from), Some(to)) = (words.next(), words.next(), words.next()) else {
            return refuse_form(site.call.kind);
        };
        let from = i64::from(errors::number::<i32>(from, "a whole number")?);
        let to = i64::from(errors::number::<i32>(to, "a whole number")?);
        self.reserve_passes(site, from.abs_diff(to) + 1)?;
        let previous = self.lookup(name).text();
        if let Some(steps) = self.steps() {
            steps.take_back();
        }
        let binding = self.bind(site, name)?;
        for pass in 0..=(to - from).abs() {
            self.assign(&binding, Datum::Integer(if from <= to { from + pass } else { from - pass }));
            self.run_pass(site)?;
        }
        // Unlike `each`, `for` puts back only the old value's text, so its variable stays defined.
        self.assign(&binding, Datum::Text(self.keep_text(previous)));
        Ok(())
    }

    pub(super) fn code(&mut self, site: &Site<'r>) -> Flow {
        let (_, flags) = self.checked_parameters(site)?;
        if flags.is_empty() {
            return self.run_code(site);
        }
        let (start, code) = (self.out.len(), &site.call.code);
        let source = site.frame.text(code.span);
        let escape_tags = |text| escape::apply(text, escape::tags(text));
        if flags.has("safe") || (flags.has("encode_bifs") && flags.has("encode_tags")) {
            self.write_result(site, &escape::safe(source));
        } else if flags.has("encode_bifs") {
            self.write_result(site, &escape::apply(source, escape::delimiters(source)));
        } else if flags.has("encode_tags") && (flags.has("noparse") || code.form == Form::Plain) {
            self.write_as_source(&escape_tags(source), self.origin(site));
        } else if flags.has("encode_tags") {
            let unit = site.call.encoded.get_or_init(|| Box::new(compile::rewritten_source(escape_tags(source))));
            let frame = Frame { code: Code { unit, origin: self.origin(site) }, ..site.frame };
            self.run(&unit.root, &frame, site.bif.keeps_definitions())?;
        } else if flags.has("noparse") {
            self.write_source(&site.frame, code.span);
        } else {
            self.run_code(site)?;
        }
        if flags.has("encode_tags_after") {
            let output = self.out.split_off(start);
            self.out.push_edited(&output, escape::tags(&output.text));
        }
        Ok(())
    }
}
