//! Reading, printing and setting variables.

use neutral_syntax::neutral::{Modifier, names};
use serde_json::Value;

use super::errors::{self, refuse};
use super::{Flow, Frame, Renderer, Site};
use crate::neutral::data::{self, Datum, Found};
use crate::neutral::document::{Document, Node};
use crate::neutral::escape;
use crate::neutral::program::Bif;

/// Bindings are searched one by one, which is fastest for the handful that real templates have.
const MAX_BINDINGS: usize = 1_000;

/// A variable that a BIF is changing, and what to put back afterwards.
pub(super) struct Binding<'r> {
    slot: usize,
    previous: Option<Datum<'r>>,
}

/// Names are so short that `==` would spend most of its time on a call.
#[inline]
fn is_same_name(left: &str, right: &str) -> bool {
    left.len() == right.len() && left.bytes().zip(right.bytes()).all(|(left, right)| left == right)
}

impl<'r> Renderer<'r> {
    pub(super) fn lookup(&mut self, name: &str) -> Datum<'r> {
        let local = name.strip_prefix(names::LOCAL_PREFIX);
        let mut keys = names::keys(local.unwrap_or(name));
        let value = match keys.next() {
            Some(first) => self.lookup_keys(local.is_some(), first, keys),
            None if local.is_some() => self.lookup_local(keys),
            None => Datum::Json(self.data),
        };
        if self.causes.is_some() {
            self.note_read(name, value);
        }
        value
    }

    #[inline(always)]
    pub(super) fn lookup_keys<'k>(
        &mut self,
        is_local: bool,
        first: &'k str,
        mut rest: impl Iterator<Item = &'k str>,
    ) -> Datum<'r> {
        if is_local {
            return self.lookup_local(std::iter::once(first).chain(rest));
        }
        let root = match self.bindings.iter().rev().find(|(name, _)| is_same_name(name, first)) {
            Some((_, Datum::Json(value))) => Some(*value),
            Some((_, scalar)) => return if rest.next().is_none() { *scalar } else { Datum::missing() },
            None => self.data.child(first),
        };
        Datum::from_lookup(root.and_then(|root| root.descend(rest)))
    }

    #[inline(never)]
    fn lookup_local<'k>(&mut self, keys: impl Iterator<Item = &'k str>) -> Datum<'r> {
        self.out.work += self.scope.data.len() * size_of::<Value>();
        match data::find_in_layers(&self.scope.data, keys) {
            Some(Found::InOneLayer(node)) => Datum::Json(node),
            Some(Found::Merged(document)) => Datum::Json(self.keep_document(*document)),
            None => Datum::missing(),
        }
    }

    pub(super) fn keep_document(&mut self, document: Document) -> Node<'r> {
        self.out.work += document.root().weight();
        self.store.documents.alloc(document).root()
    }

    pub(super) fn bind(&mut self, site: &Site<'r>, name: &'r str) -> Flow<Binding<'r>> {
        if let Some(slot) = self.bindings.iter().position(|(bound, _)| *bound == name) {
            return Ok(Binding { slot, previous: Some(self.bindings[slot].1) });
        } else if self.bindings.len() >= MAX_BINDINGS {
            let message = format!("more than the limit of {MAX_BINDINGS} variables are set");
            return Err(self.abort(&site.frame, site.bif.span, message));
        }
        self.bindings.push((name, Datum::from_lookup(self.data.child(name))));
        Ok(Binding { slot: self.bindings.len() - 1, previous: None })
    }

    #[inline]
    pub(super) fn assign(&mut self, binding: &Binding<'r>, value: Datum<'r>) {
        self.bindings[binding.slot].1 = value;
    }

    pub(super) fn restore(&mut self, binding: Binding<'r>) {
        let name = self.bindings[binding.slot].0;
        match binding.previous {
            None if binding.slot + 1 == self.bindings.len() => drop(self.bindings.pop()),
            None => self.assign(&binding, Datum::from_lookup(self.data.child(name))),
            Some(previous) => self.assign(&binding, previous),
        }
    }

    pub(super) fn computed_variable(&mut self, site: &Site<'r>) -> Flow {
        if site.call.is_insecure {
            return refuse(
                "insecure varname: a variable is the whole name; check it with `allow`, or give it a prefix",
            );
        }
        let name = self.evaluate_code(site)?;
        let value = self.lookup(&name);
        self.write_variable(&site.frame, site.bif, &name, value);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn write_variable(&mut self, frame: &Frame<'r>, bif: &Bif, name: &str, value: Datum<'r>) {
        let start = self.out.len();
        if let Some(text) = value.as_str() {
            if bif.is_negated() && self.cache_is_disabled && name.starts_with("CONTEXT->") {
                escape::write(text, escape::undo(text), |piece| self.out.push(piece));
            } else if !bif.is_negated() && (self.filters_all || bif.modifiers.contains(Modifier::Filter)) {
                escape::write(text, escape::html(text), |piece| self.out.push(piece));
            } else if !self.cache_is_disabled && escape::has_braces(text) && escape::delimiters(text).next().is_some() {
                escape::write(text, escape::delimiters(text), |piece| self.out.push(piece));
            } else if let Datum::Output(output) = value {
                return self.out.push_all(output);
            } else {
                self.out.push(text);
            }
        } else if let Some(number) = value.as_integer() {
            self.out.push(itoa::Buffer::new().format(number));
        } else {
            self.out.push(&value.text());
        }
        self.attribute(start, frame, bif.span);
    }

    pub(super) fn count(&mut self, site: &Site<'r>) -> Flow {
        let (parameters, _) = self.parameters_and_flags(site)?;
        let code = self.evaluate_code(site)?;
        let (name, value) = match site.call.has_arrow {
            true => (parameters, code),
            false => (code.clone(), self.lookup(&code).text()),
        };
        let number: i32 = errors::number(&value, "a whole number")?;
        let binding = self.bind(site, self.keep_text(name))?;
        self.assign(&binding, Datum::Integer(number.wrapping_add(i32::from(!site.call.has_arrow)).into()));
        if !site.call.has_arrow {
            self.write_result(site, &number.to_string());
        }
        refuse("`count` is deprecated; use the key of `each` or the variable of `for`")
    }
}
