//! Where data does harm in a page or a redirect: one policy for all languages.
//!
//! Languages differ here only in what their engines do, which [`Escaping`] states. How a harm is worded and put right
//! is for the rules.

use std::path::Path;

use super::address::{each_in_open_start, escapes_from};
use super::guard::lets_through;
use super::html::{Context, Position};
use super::page::{State, each_printed};
use super::{Effect, Reach, Step, StepKind, Trust, Value};
use crate::base::{Place, Severity};

/// Templates with these extensions make no HTML.
const PLAIN_EXTENSIONS: [&str; 6] = ["txt", "csv", "ics", "json", "md", "eml"];

/// What a language's engine guarantees about data.
pub(crate) struct Escaping {
    /// Whether escaping for HTML covers `/`, so that data cannot end a script's comment.
    pub(crate) covers_slashes: bool,
    /// The variable that holds the page's own address, where the framework sets it. A visitor cannot give it a scheme.
    pub(crate) own_address: Option<&'static str>,
}

/// What can go wrong. Where there is a name, it is that of the attribute.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Harm<'a> {
    Unescaped,
    ScriptCode,
    /// It cannot end the string that it stands in, but a script does not decode its entities.
    GarbledInScript,
    CodeAttribute(&'a str),
    UnquotedAttribute(&'a str),
    AmongTagNames,
    AddressStart(&'a str),
    /// It chooses a picture, a film or a sound, whose address is never run.
    MediaAddress(&'a str),
    Style,
}

impl Harm<'_> {
    /// The gravest level that it is reported at. Only what runs script is an error.
    pub(crate) fn gravest_level(self) -> Severity {
        match self {
            Harm::GarbledInScript => Severity::Info,
            Harm::Style | Harm::MediaAddress(_) => Severity::Warning,
            _ => Severity::Error,
        }
    }

    /// Patterns of the texts that do it. A list that lets none of them through protects.
    fn harmful_texts(self) -> &'static [&'static str] {
        match self {
            Harm::Unescaped => &["*<*"],
            Harm::ScriptCode | Harm::CodeAttribute(_) => &["*(*"],
            Harm::GarbledInScript => &["*&*", r"*\\*"],
            Harm::UnquotedAttribute(_) | Harm::AmongTagNames => &["* *"],
            Harm::AddressStart(_) => &["javascript:*"],
            Harm::MediaAddress(_) => escapes_from(""),
            Harm::Style => &["*;*", "*(*"],
        }
    }
}

pub(crate) fn makes_html(template: &Path) -> bool {
    template.extension().is_none_or(|extension| PLAIN_EXTENSIONS.iter().all(|plain| extension != *plain))
}

/// Visits the data that does harm when `output` is printed between tags, with the place to blame.
pub(crate) fn each_harm(output: &Value, escaping: &Escaping, mut visit: impl FnMut(Harm, &Reach, &Place)) {
    each_printed(output, |state, reach| {
        let guards = reach.guards();
        let mut harms = harms(&state.position, reach, escaping).into_iter().flatten();
        if let Some(harm) = harms.find(|harm| lets_through(&guards, harm.harmful_texts())) {
            visit(harm, reach, blamed_place(state, reach));
        }
    });
}

/// What can go wrong with data at this position, the plainest first. A list may rule out one and not the other.
fn harms<'a>(position: &'a Position, reach: &Reach, escaping: &Escaping) -> [Option<Harm<'a>>; 2] {
    if reach.has_had(&Effect::EscapedForUrl) {
        return [None, None];
    }
    let is_escaped_by_engine = reach.data.trust == Trust::Request && !reach.data.is_unescaped;
    let is_script_string = reach.has_had(&Effect::EscapedForScript);
    let is_escaped = is_escaped_by_engine || is_script_string || reach.is_escaped();
    let is_json = reach.has_had(&Effect::Json);
    let unescaped = if is_escaped { None } else { Some(Harm::Unescaped) };

    match position.context() {
        Context::Script => [harm_in_script(position, reach, is_escaped, escaping), unescaped.filter(|_| !is_json)],
        Context::CodeAttribute(_) if is_script_string || (is_json && is_escaped) => [None, None],
        Context::CodeAttribute(name) => [Some(Harm::CodeAttribute(name)), unescaped],
        Context::UnquotedAttribute(name) => [Some(Harm::UnquotedAttribute(name)), unescaped],
        Context::Tag => [Some(Harm::AmongTagNames), unescaped],
        Context::UrlStart(name) => [unescaped, harm_in_address(name, position, reach, escaping)],
        Context::Text if position.is_in_style() => [unescaped, Some(Harm::Style)],
        Context::Text => [unescaped, None],
    }
}

fn harm_in_script(position: &Position, reach: &Reach, is_escaped: bool, escaping: &Escaping) -> Option<Harm<'static>> {
    let is_json = reach.has_had(&Effect::Json);
    if !position.is_protected() {
        return if is_json { None } else { Some(Harm::ScriptCode) };
    }
    if !is_escaped {
        // JSON brings quotes of its own, which end those around it.
        return Some(if is_json { Harm::ScriptCode } else { Harm::Unescaped });
    }
    if position.is_in_script_comment() {
        return if is_json || escaping.covers_slashes { None } else { Some(Harm::ScriptCode) };
    }
    if is_json || reach.has_had(&Effect::EscapedForScript) { None } else { Some(Harm::GarbledInScript) }
}

fn harm_in_address<'a>(name: &'a str, position: &Position, reach: &Reach, escaping: &Escaping) -> Option<Harm<'a>> {
    let variable = &*reach.data.name;
    if escaping.own_address == Some(variable) {
        return None;
    }
    match (reach.is_from_request(), position.is_in_media_tag()) {
        (true, true) => Some(Harm::MediaAddress(name)),
        // Showing a picture whose address is stored is what such a variable is for.
        (false, true) => None,
        (false, false) if is_built_address(variable) => None,
        (_, false) => Some(Harm::AddressStart(name)),
    }
}

/// Whether the name says that the application built the address.
fn is_built_address(name: &str) -> bool {
    let last = name.rsplit('.').next().unwrap_or_default();
    (last.starts_with("get_") && last.ends_with("url"))
        || last.ends_with("_URL")
        || (last == "url" && name.contains('.'))
}

/// A call that stands where escaping does not protect is to blame. Otherwise it is whatever printed the data.
fn blamed_place<'a>(state: &'a State, reach: &Reach<'a>) -> &'a Place {
    let caller = if state.position.is_protected() { None } else { state.blamed.as_ref() };
    let Some(tag) = reach.printed_at() else { return caller.unwrap_or(&reach.data.place) };
    // Where tags print, a variable is no call. Nor is a parent's block: it is the child that fills it.
    let is_include = |step: &&Step| step.kind == StepKind::Returned && step.carrier.0 != "block";
    match caller {
        Some(caller) if reach.steps().filter(is_include).any(|step| step.place == *caller) => caller,
        _ => tag,
    }
}

/// Visits the data that can make a redirect to `address` lead to another site.
pub(crate) fn each_open_redirect(address: &Value, escaping: &Escaping, mut visit: impl FnMut(&Reach)) {
    let is_open = |start: &str| !escapes_from(start).is_empty();
    each_in_open_start(address, is_open, |start, reach| {
        // Encoded data has no `/` or `:`, but it can still lengthen a host.
        let is_encoded = reach.has_had(&Effect::EscapedForUrl) && !start.contains("//");
        if is_encoded || escaping.own_address == Some(&*reach.data.name) {
            return;
        }
        if lets_through(&reach.guards(), escapes_from(start)) || (start.is_empty() && leaves_host_open(reach)) {
            visit(reach);
        }
    });
}

/// Whether a list has a word such as `https://shop.example*`, and nothing else stops a longer host.
fn leaves_host_open(reach: &Reach) -> bool {
    let guards = reach.guards();
    let allowed = guards.iter().filter(|guard| !guard.denies).flat_map(|guard| &guard.words);
    for (start, end) in allowed.filter_map(|word| word.split_once('*')) {
        let ends_in_host = start.contains("//") && !escapes_from(start).is_empty();
        if ends_in_host && lets_through(&guards, &[&format!("{start}\\.evil{end}")]) {
            return true;
        }
    }
    false
}
