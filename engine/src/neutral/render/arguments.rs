//! A BIF's parameters, delimited arguments and flags.

use std::borrow::Cow;

use neutral_syntax::neutral::BifKind;

use super::{Flow, Renderer, Site, errors};
use crate::neutral::compile;
use crate::neutral::program::Form;

impl<'r> Renderer<'r> {
    /// Evaluates what stands before the `>>`. Returns its text and the flags that it set.
    #[inline]
    pub(super) fn parameters_and_flags(&mut self, site: &Site<'r>) -> Flow<(Cow<'r, str>, Flags<'r>)> {
        if site.call.parameters.form == Form::Plain {
            return Ok((self.evaluate(&site.call.parameters, &site.frame)?, Flags::default()));
        }
        self.flags = Flags::default();
        Ok((self.evaluate(&site.call.parameters, &site.frame)?, self.flags))
    }

    /// The same, refusing flags that the catalogue does not list for the BIF.
    #[inline]
    pub(super) fn checked_parameters(&mut self, site: &Site<'r>) -> Flow<(Cow<'r, str>, Flags<'r>)> {
        let (text, flags) = self.parameters_and_flags(site)?;
        Ok((text, flags.checked(site.call.kind)?))
    }

    #[inline]
    pub(super) fn parameters(&mut self, site: &Site<'r>) -> Flow<Cow<'r, str>> {
        Ok(self.checked_parameters(site)?.0)
    }

    /// Evaluates every delimited argument, and returns the first `N`. Optional ones that are absent are empty.
    pub(super) fn arguments<const N: usize>(&mut self, site: &Site<'r>) -> Flow<[Cow<'r, str>; N]> {
        let mut values = [const { Cow::Borrowed("") }; N];
        for (index, argument) in site.call.arguments.iter().enumerate() {
            let value = self.evaluate(argument, &site.frame)?;
            if let Some(slot) = values.get_mut(index) {
                *slot = value;
            }
        }
        if site.call.arguments.len() < site.call.kind.builtin().required_arguments {
            return errors::refuse_form(site.call.kind);
        }
        Ok(values)
    }

    pub(super) fn flg(&mut self, site: &Site<'r>) -> Flow {
        self.parameters(site)?;
        let flags = self.evaluate_code(site)?;
        self.flags = Flags(Some(self.keep_text(flags)));
        Ok(())
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Flags<'r>(Option<&'r str>);

impl<'r> Flags<'r> {
    fn words(self) -> impl Iterator<Item = &'r str> {
        self.0.unwrap_or_default().split([' ', '|']).filter(|word| !word.is_empty())
    }

    pub(super) fn is_empty(self) -> bool {
        self.0.is_none()
    }

    pub(super) fn has(self, flag: &str) -> bool {
        !self.is_empty() && self.words().any(|word| word == flag)
    }

    #[inline]
    pub(super) fn checked(self, kind: BifKind) -> Flow<Flags<'r>> {
        if self.is_empty() {
            return Ok(self);
        }
        let builtin = kind.builtin();
        if builtin.flags.is_empty() {
            return errors::refuse(compile::takes_no_flags(kind));
        }
        let unknown = match builtin.ignores_unknown_flags() {
            true if self.words().any(|word| builtin.has_flag(word)) => None,
            true => self.0,
            false => self.words().find(|word| !builtin.has_flag(word)),
        };
        match unknown {
            Some(flag) => errors::refuse(format!("{} has no flag `{flag}`", kind.label())),
            None => Ok(self),
        }
    }
}
