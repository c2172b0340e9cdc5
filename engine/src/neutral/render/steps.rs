//! Noting what each BIF read, decided and printed. None of this runs unless the options ask for steps.

use indexmap::IndexSet;
use neutral_syntax::neutral::{BifKind, names};
use neutral_syntax::{Span, quoted};
use serde_json::Value;

use super::causes::in_brief;
use super::{BLANK, Frame, Renderer, Site, UPLINE};
use crate::causes::{Output, Shape, Steps};
use crate::files::display_path;
use crate::neutral::data::{self, Datum};
use crate::neutral::program::{Bif, Call, Op};
use crate::neutral::scope::{Snippet, SnippetBody};

const MOST_LOCALES_SHOWN: usize = 12;

/// How far the output and the notes had got when a BIF began.
#[derive(Clone, Copy)]
pub(super) struct Start {
    output: usize,
    notes: usize,
}

/// A text as messages show it, where it may be empty.
pub(super) fn in_quotes(text: &str) -> String {
    format!("`{}`", Value::from(neutral_syntax::shortened(text, 80)))
}

fn shape(value: Datum) -> Shape {
    match value.json() {
        list if list.is_list() => Shape::List(list.items().len()),
        object if object.is_object() => Shape::object(object.keys()),
        _ => Shape::plain(in_brief(value)),
    }
}

/// Whether the code is a part of the page, as opposed to a name or a text to work on.
fn has_body(call: &Call) -> bool {
    use BifKind::{Allow, Cache, Coalesce, Code, Data, Else, Include, Locale};
    match call.kind {
        Cache | Coalesce | Code | Else => true,
        Allow | Data | Include | Locale => false,
        _ => call.has_arrow,
    }
}

/// Whether it is written for what it prints. One that only groups others leaves it to them.
fn is_for_output(call: &Call, frame: &Frame) -> bool {
    use BifKind::{Cache, Code, Count, Data, Declare, Exit, Flg, Include, Locale, Moveto, Param, Redirect, Snippet};
    match call.kind {
        Cache | Code | Data | Declare | Exit | Flg | Locale | Moveto | Redirect => false,
        Count | Param | Snippet => !call.has_arrow,
        Include => !names::is_snippet_file(frame.text(call.code.span)),
        _ => true,
    }
}

impl<'r> Renderer<'r> {
    #[inline]
    pub(super) fn steps(&mut self) -> Option<&mut Steps> {
        self.causes.as_mut()?.steps.as_mut()
    }

    pub(super) fn begin_steps(&mut self) -> Option<Start> {
        let output = self.out.len();
        self.steps().map(|steps| Start { output, notes: steps.count() })
    }

    pub(super) fn end_steps(&mut self, bif: &Bif, frame: &Frame<'r>, start: Start) {
        let (head, is_wanted) = match &bif.op {
            Op::Call(call) if has_body(call) && bif.span.covers(call.code.span) => {
                (Span::new(bif.span.start(), call.code.span.start()), is_for_output(call, frame))
            }
            Op::Call(call) => (bif.span, is_for_output(call, frame)),
            Op::Variable { .. } | Op::Invalid(_) => (bif.span, true),
            Op::Blank | Op::Inert(_) => (bif.span, false),
        };
        let written = self.out.text.get(start.output..).unwrap_or_default().replace(UPLINE, "");
        let visible = written.replace(BLANK, "");
        // `{:;:}` is how a template says that it means to print nothing.
        let is_meant = visible.trim().is_empty() && written.contains(BLANK);
        let output = if is_wanted && !is_meant && !self.has_exited { Output::Text(&visible) } else { Output::Unwanted };
        if let Some(steps) = self.steps() {
            steps.end(frame.code.origin_of(head), start.notes, output);
        }
    }

    pub(super) fn note_path(&mut self, name: &str) {
        // They are taken out, since the look-ups below need the whole renderer.
        let Some(mut steps) = self.causes.as_mut().and_then(|causes| causes.steps.take()) else { return };
        let local = name.strip_prefix(names::LOCAL_PREFIX);
        let keys: Vec<&str> = names::keys(local.unwrap_or(name)).collect();
        let prefix = if local.is_some() { names::LOCAL_PREFIX } else { "" };
        let first = format!("{prefix}{}", keys.first().unwrap_or(&""));
        let shown: Vec<&str> = std::iter::once(&*first).chain(keys.iter().skip(1).copied()).collect();
        let work = self.out.work;
        steps.read(None, &shown, "->", |length| match keys.get(..length) {
            Some([first, rest @ ..]) => shape(self.lookup_keys(local.is_some(), first, rest.iter().copied())),
            _ => Shape::object(self.variable_names(local.is_some())),
        });
        self.out.work = work;
        if let Some(causes) = &mut self.causes {
            causes.steps = Some(steps);
        }
    }

    /// As a template would write them. Those of the kind that was asked for come first.
    fn variable_names(&self, is_local: bool) -> IndexSet<String> {
        let bound = self.bindings.iter().rev().filter(|(_, value)| value.is_defined());
        let global = bound.map(|(name, _)| (*name).to_owned()).chain(self.data.keys().map(str::to_owned));
        let layers = self.scope.data.iter().flat_map(|layer| layer.keys());
        let local = layers.map(|name| format!("{}{name}", names::LOCAL_PREFIX));
        if is_local { local.chain(global).collect() } else { global.chain(local).collect() }
    }

    #[inline]
    pub(super) fn note_decision(&mut self, is_lack: bool, message: impl FnOnce() -> String) {
        if let Some(steps) = self.steps() {
            steps.decide(None, message(), is_lack);
        }
    }

    #[cold]
    pub(super) fn note_condition(&mut self, site: &Site<'r>, holds: bool) {
        if site.call.kind == BifKind::Else {
            let before = if site.frame.last_printed { "something" } else { "nothing" };
            self.note_decision(!holds, || format!("the BIF before it printed {before}"));
        } else if let Some(steps) = self.steps() {
            steps.test(None, holds);
        }
    }

    #[cold]
    pub(super) fn note_snippet(&mut self, name: &str, snippet: Snippet<'r>) {
        let SnippetBody::Code { code, block, .. } = snippet.body else { return };
        let origin = code.origin_of(block.span);
        let (path, _) = self.files[origin.file as usize];
        self.note_decision(false, || format!("plays {} of `{}`", quoted(name), display_path(path).display()));
    }

    /// For the layer of translations that is about to be added.
    #[inline]
    pub(super) fn note_locale(&mut self, path: Option<&str>) {
        let before = self.scope.locales.len() - 1;
        if let Some(steps) = self.steps() {
            steps.locale_sources.truncate(before);
            steps.locale_sources.push(match path {
                Some(path) => format!("`{}`", display_path(path).display()),
                None => "an inline `locale`".to_owned(),
            });
        }
    }

    #[cold]
    pub(super) fn note_translation(&mut self, text: &str, is_translated: bool) {
        let Some(steps) = self.causes.as_mut().and_then(|causes| causes.steps.as_mut()) else { return };
        let language = quoted(&self.language);
        let layers = &self.scope.locales;
        let source = |layer: usize| layer.checked_sub(1).map_or("the schema", |index| &steps.locale_sources[index]);
        let message = if is_translated {
            let keys = names::keys(&self.language).chain(names::keys(text)).filter(|key| !key.is_empty());
            let keys = std::iter::once("trans").chain(keys);
            let has_it = |&layer: &usize| data::find_in_layers(&layers[layer..=layer], keys.clone()).is_some();
            format!("is translated into {language} by {}", source((0..layers.len()).rfind(has_it).unwrap_or(0)))
        } else if self.language.is_empty() {
            "is not translated, since `inherit.locale.current` names no language".to_owned()
        } else {
            let tried: IndexSet<&str> = (0..layers.len()).rev().map(source).collect();
            let shown = Vec::from_iter(tried.iter().copied().take(MOST_LOCALES_SHOWN)).join(", ");
            let more = match tried.len().saturating_sub(MOST_LOCALES_SHOWN) {
                0 => String::new(),
                rest => format!(" and {rest} more"),
            };
            format!("{} has no translation into {language} in {shown}{more}", quoted(text))
        };
        steps.decide(None, message, !is_translated);
    }
}
