//! What each tag does.

use std::borrow::Cow;

use neutral_syntax::broke::{SYMBOLS, Tag, TagKind};

use super::TagCall;
use super::filters::format_date;
use super::render::Renderer;
use super::value::{Value, escape};
use crate::error::Outcome;
use crate::meter;
use crate::php::dates::Moment;

const FILLER: &str = "Lorem ipsum dolor sit amet, consectetur adipisicing elit, sed do eiusmod tempor incididunt ut \
    labore et dolore magna aliqua. Ut enim ad minim veniam, quis nostrud exercitation ullamco laboris nisi ut aliquip \
    ex ea commodo consequat. Duis aute irure dolor in reprehenderit in voluptate velit esse cillum dolore eu fugiat \
    nulla pariatur. Excepteur sint occaecat cupidatat non proident, sunt in culpa qui officia deserunt mollit anim id \
    est laborum.";

impl<'r> Renderer<'r> {
    pub(super) fn tag(&mut self, tag: &'r Tag) -> Outcome<()> {
        let safe = |text: String| Value::text(text, true);
        if let Some(call) = &tag.as_foreign
            && self.language.tags.contains_key(&*tag.name.text)
        {
            let output = safe(self.foreign(tag, call)?);
            return self.deliver(call, output);
        }
        let result = match tag.kind {
            TagKind::Inert | TagKind::Else | TagKind::Plural => return Ok(()),
            TagKind::Language | TagKind::TimeZone | TagKind::LocalTime => return self.with_setting(tag),
            TagKind::BlockTranslate => return self.block_translate(tag),
            TagKind::Verbatim | TagKind::Wrapper => return self.nodes(&tag.body),
            TagKind::If => return self.branches(tag),
            TagKind::For => return self.for_loop(tag),
            TagKind::Cycle => return self.cycle(tag),
            TagKind::IfChanged => return self.if_changed(tag),
            TagKind::Extends => return self.extend(tag),
            TagKind::Block => return self.block(tag.label(), 0, tag.span),
            TagKind::Include => return self.include(tag),
            TagKind::Spaceless => return self.spaceless(tag),
            TagKind::With => {
                return self.named_values(tag).and_then(|named| self.scoped(named, |this| this.nodes(&tag.body)));
            }
            TagKind::ResetCycle => {
                self.reset_cycle(tag);
                return Ok(());
            }
            TagKind::Autoescape => {
                let outer = std::mem::replace(&mut self.escapes, tag.is_flagged);
                return self.nodes(&tag.body).map(|()| self.escapes = outer);
            }
            TagKind::Regroup => self.regroup(tag)?,
            TagKind::Filter => {
                let body = self.captured(|this| this.nodes(&tag.body))?;
                self.filtered(safe(body), &tag.arguments[0])?.marked_safe()
            }
            TagKind::FirstOf => {
                let mut values = tag.arguments.iter().map(|value| self.evaluate_leniently(value));
                let first =
                    values.find(|value| value.as_ref().map_or(true, Value::is_true)).transpose()?.unwrap_or_default();
                Value::text(first.rendered(self.escapes)?, self.escapes || first.is_safe())
            }
            TagKind::Now => {
                let format = self.evaluate(&tag.arguments[0])?.printed()?;
                Value::text(format_date(self.now(), &format, true), tag.target.is_none())
            }
            TagKind::TemplateTag => {
                safe(SYMBOLS.iter().filter(|(name, _)| *name == tag.label()).map(|(_, symbol)| *symbol).collect())
            }
            TagKind::CsrfToken => {
                let token = self
                    .get("csrf_token")
                    .filter(|token| token.is_true())
                    .map(|token| token.rendered(true).map(Cow::into_owned))
                    .transpose()?;
                if token.is_none() {
                    self.run.note_lack("the data has no `csrf_token`");
                }
                safe(
                    token
                        .map(|token| format!(r#"<input type="hidden" name="csrfmiddlewaretoken" value="{token}">"#))
                        .unwrap_or_default(),
                )
            }
            TagKind::Debug => {
                let variables = Value::map(self.scopes.iter().flatten().map(|(name, value)| (&**name, value.clone())));
                safe(escape(&variables.literal(true)?))
            }
            TagKind::WidthRatio => safe(self.width_ratio(tag)?),
            TagKind::Lorem => safe(self.filler(tag)?),
            TagKind::Translate => self.translate(tag)?,
            TagKind::Static => self.static_address(tag)?,
            TagKind::Setting => self.setting(tag),
            TagKind::LanguageInfo => self.language_info(tag)?,
            TagKind::Foreign => safe(self.foreign(tag, tag)?),
        };
        self.deliver(tag, result)
    }

    /// Prints a tag's result, or stores it under the name after `as`.
    fn deliver(&mut self, tag: &Tag, result: Value) -> Outcome<()> {
        match &tag.target {
            Some(name) => self.set(&name.text, result),
            None => self.print(&result, tag.span)?,
        }
        Ok(())
    }

    pub(super) fn now(&self) -> Moment {
        Moment::of(self.run.engine.host.now(), self.settings.zone_of_now())
    }

    fn branches(&mut self, tag: &'r Tag) -> Outcome<()> {
        for branch in tag.with_branches() {
            let test = branch.condition.as_ref().map(|condition| self.test(condition)).transpose();
            if self.run.at(branch.span, test)?.is_none_or(|value| self.run.note_test(branch.span, value.is_true())) {
                return self.nodes(&branch.body);
            }
        }
        Ok(())
    }

    fn spaceless(&mut self, tag: &'r Tag) -> Outcome<()> {
        let start = self.run.out.len();
        self.nodes(&tag.body)?;
        self.run.out.trim_from(start);
        let body = self.run.out.split_off(start);
        let gaps = body.text.match_indices('>').filter_map(|(at, _)| {
            let rest = body.text[at + 1..].trim_start();
            rest.starts_with('<').then(|| (at + 1..body.len() - rest.len(), ""))
        });
        self.run.out.push_edited(&body, gaps);
        Ok(())
    }

    fn width_ratio(&mut self, tag: &Tag) -> Outcome<String> {
        let (value, most) =
            (self.evaluate(&tag.arguments[0])?.to_float(), self.evaluate(&tag.arguments[1])?.to_float());
        let width =
            self.evaluate(&tag.arguments[2])?.to_integer().ok_or("the width of `widthratio` must be a number")?;
        let ratio = value.zip(most).map(|(value, most)| if most == 0.0 { 0.0 } else { value / most * width as f64 });
        Ok(ratio
            .filter(|ratio| ratio.is_finite())
            .map(|ratio| (ratio.round_ties_even() + 0.0).to_string())
            .unwrap_or_default())
    }

    /// Where Django goes on at random, the same text is repeated.
    fn filler(&mut self, tag: &Tag) -> Outcome<String> {
        let count =
            tag.arguments.first().map(|count| self.evaluate(count)).transpose()?.and_then(|count| count.to_integer());
        let count = count.unwrap_or(1).max(0) as usize;
        meter::reserve(count.saturating_mul(FILLER.len()))?;
        let words = FILLER.split(' ').map(|word| word.trim_end_matches([',', '.']).to_lowercase());
        Ok(match tag.label() {
            "w" => Vec::from_iter(words.cycle().take(count)).join(" "),
            "p" => vec![format!("<p>{FILLER}</p>"); count].join("\n\n"),
            _ => vec![FILLER; count].join("\n\n"),
        })
    }

    /// `tag` has the body, and `call` the arguments.
    fn foreign(&mut self, tag: &'r Tag, call: &Tag) -> Outcome<String> {
        for branch in &tag.branches {
            let message = format!("only the application knows when `{}` runs this branch", tag.name.text);
            self.run.skip(branch.span, message);
        }
        let Some(own) = self.language.tags.get(&*tag.name.text) else {
            if self.language.stand_ins.contains(&*tag.name.text) {
                return self.captured(|this| this.nodes(&tag.body));
            }
            self.run.skip(tag.span, "`url` needs the application's routes".to_owned());
            return Ok(format!("#{}", self.evaluate(&tag.arguments[0])?.rendered(true)?));
        };
        let arguments =
            call.arguments.iter().map(|value| self.evaluate_leniently(value)?.to_json()).collect::<Outcome<_>>()?;
        let named = self
            .named_values(call)?
            .into_iter()
            .map(|(name, value)| Ok((name.into(), value.to_json()?)))
            .collect::<Outcome<_>>()?;
        let body = tag.body_span.map(|_| self.captured(|this| this.nodes(&tag.body))).transpose()?;
        Ok(own(&TagCall { arguments, named, body })?)
    }
}
