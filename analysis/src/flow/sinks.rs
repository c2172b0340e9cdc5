//! Where data does harm in a page or a redirect: one policy for all languages.
//!
//! Languages differ here only in what their engines do, which [`Escaping`] states. How a harm is worded and put right
//! is for the rules.

mod harm;
mod script_sinks;
mod script_tokens;
mod script_uses;
mod transcript;

use std::path::Path;

use indexmap::IndexMap;

use super::address::{Part, Target, each_in_known_start, escapes_from};
use super::guard::{Guard, lets_through};
use super::html::{Context, Position};
use super::page::{State, each_printed};
use super::{Data, Effect, Reach, Step, StepKind, Trust, Value};
use crate::base::Place;
use crate::base::context::fingerprint;
pub(crate) use harm::{Harm, is_visitors_own};
use script_sinks::Sink;
use script_uses::Use;

/// Templates with these extensions make no HTML.
const PLAIN_EXTENSIONS: [&str; 6] = ["txt", "csv", "ics", "json", "md", "eml"];
/// The noun of a step that leads through the application's database.
pub(crate) const SAVED_FIELD: &str = "saved field";
/// The noun of a step out of a snippet that stands in no template.
pub(crate) const SCHEMA_SNIPPET: &str = "schema's snippet";

/// What a language's engine guarantees about data.
pub(crate) struct Escaping<'a> {
    /// Whether escaping for HTML covers `/`, so that data cannot end a script's comment.
    pub(crate) covers_slashes: bool,
    /// The variable that holds the page's own address, where the framework sets it. A visitor cannot give it a scheme.
    pub(crate) own_address: Option<&'static str>,
    /// Whether the framework puts the site's address before a redirect that starts with `/`.
    pub(crate) roots_redirects: bool,
    /// The data of the project's schemas.
    pub(crate) samples: &'a serde_json::Value,
}

pub(crate) fn makes_html(template: &Path) -> bool {
    template.extension().is_none_or(|extension| PLAIN_EXTENSIONS.iter().all(|plain| extension != *plain))
}

/// Whether a template is by all signs the text of an email.
pub(crate) fn is_plain_mail(template: &Path, text: &str) -> bool {
    template.file_stem().is_some_and(|name| name.to_string_lossy().contains("mail")) && !text.contains('<')
}

/// Whether one request saved the data, and another reads it back.
pub(crate) fn was_saved(reach: &Reach) -> bool {
    reach.steps().any(|step| step.carrier.0 == SAVED_FIELD)
}

/// Data that is a value in a script, and so as harmful as what the script does with it.
struct InScript {
    data: Data,
    effects: Vec<Effect>,
    place: Place,
    is_garbled: bool,
}

/// Visits the data that does harm when `output` is printed between tags, with the place to blame.
pub(crate) fn each_harm(output: &Value, escaping: &Escaping, mut visit: impl FnMut(Harm, &Reach, &Place)) {
    let key = |reach: &Reach| fingerprint((reach.data, reach.effects));
    let mut in_scripts = IndexMap::new();
    each_printed(output, escaping.samples, |state, reach| {
        let position = &state.position;
        let place = outside_schema(blamed_place(state, reach), reach);
        let mut harms = harms(position, reach, escaping).into_iter().flatten();
        match harms.find(|harm| is_possible(*harm, reach, position.ways_out())) {
            harm @ (None | Some(Harm::GarbledInScript))
                if matches!(position.context(), Context::Script | Context::CodeAttribute(_)) =>
            {
                let effects = reach.effects.iter().map(|&effect| effect.clone()).collect();
                let is_garbled = harm.is_some();
                in_scripts.insert(
                    key(reach),
                    InScript { data: reach.data.clone(), effects, place: place.clone(), is_garbled },
                );
            }
            Some(harm) => visit(harm, reach, place),
            None => {}
        }
    });
    if in_scripts.is_empty() {
        return;
    }

    let mut uses = vec![Vec::new(); in_scripts.len()];
    for (number, used) in transcript::uses(output, |reach| in_scripts.get_index_of(&key(reach))) {
        if !uses[number].contains(&used) {
            uses[number].push(used);
        }
    }
    for (printed, uses) in in_scripts.values().zip(&uses) {
        let effects: Vec<&Effect> = printed.effects.iter().collect();
        let reach = Reach { data: &printed.data, effects: &effects };
        let harms = uses.iter().filter_map(|used| harm_of_use(used, &reach, escaping));
        let gravest = harms.filter(|harm| is_possible(*harm, &reach, &[])).min_by_key(|harm| harm.level(&reach));
        if let Some(harm) = gravest.or(printed.is_garbled.then_some(Harm::GarbledInScript)) {
            visit(harm, &reach, &printed.place);
        }
    }
}

fn is_possible(harm: Harm, reach: &Reach, ways_out: &'static [&'static str]) -> bool {
    let chooses_site = matches!(harm, Harm::Address { target, start: "", .. } if target != Target::Link);
    reach.can_be(harm.harmful_texts(ways_out)) || (chooses_site && leaves_host_open(reach))
}

/// The characters that replacements have brought back since it was last escaped.
fn restored<'a>(reach: &Reach<'a>) -> impl Iterator<Item = char> + use<'a> {
    let is_escaping = |effect: &&&Effect| {
        matches!(effect, Effect::Escaped | Effect::EscapedForScript | Effect::EscapedForUrl | Effect::Json)
    };
    let since = reach.effects.iter().take_while(move |effect| !is_escaping(effect));
    since.filter_map(|effect| if let Effect::Restored(character) = effect { Some(*character) } else { None })
}

pub(crate) fn is_escaped_by_engine(reach: &Reach) -> bool {
    reach.data.trust == Trust::Request && !reach.data.is_unescaped
}

/// What can go wrong with data at this position, the plainest first. A guard may rule out one and not the other.
fn harms<'a>(position: &'a Position, reach: &Reach, escaping: &Escaping) -> [Option<Harm<'a>>; 2] {
    if reach.effects.iter().any(|effect| matches!(effect, Effect::Restored('{'))) {
        return [Some(Harm::TemplateCode), None];
    }
    let is_script_string = reach.has_had(&Effect::EscapedForScript);
    let is_encoded = reach.has_had(&Effect::EscapedForUrl);
    let is_escaped = is_escaped_by_engine(reach) || is_script_string || is_encoded || reach.is_escaped();
    let is_json = reach.has_had(&Effect::Json);
    let gets_out = |character: &char| position.ways_out().iter().any(|way| way.contains(*character));
    let unescaped =
        if is_escaped { restored(reach).find(gets_out).map(Harm::EscapingUndone) } else { Some(Harm::Unescaped) };

    match position.context() {
        Context::RunAddress(name) => [Some(Harm::RunAddress(name)), unescaped],
        Context::Address { attribute, target, start } => {
            // A refresh runs no `javascript:`.
            let can_run = *target != Target::Redirect;
            [unescaped, harm_in_address(attribute, *target, start, can_run, reach, escaping)]
        }
        _ if is_encoded => [unescaped, None],
        Context::Script if matches!(unescaped, Some(Harm::EscapingUndone(_))) => [unescaped, None],
        Context::Script => [harm_in_script(position, reach, is_escaped, escaping), unescaped.filter(|_| !is_json)],
        Context::CodeAttribute(_) if is_script_string || (is_json && is_escaped) => [unescaped, None],
        Context::MarkupAttribute(_) if is_script_string => [unescaped, None],
        Context::CodeAttribute(name) | Context::MarkupAttribute(name) => [Some(Harm::CodeAttribute(name)), unescaped],
        Context::UnquotedAttribute(name) => [Some(Harm::UnquotedAttribute(name)), unescaped],
        Context::Tag => [Some(Harm::AmongTagNames), unescaped],
        Context::Text if position.is_in_style() => [unescaped, Some(Harm::Style)],
        Context::Text if is_json && position.is_in_data_script() => [None, None],
        // Django leaves it unescaped by design, for the application's own HTML.
        Context::Text if !reach.is_from_request() && reach.data.name.ends_with(".help_text") => [None, None],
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

fn harm_of_use<'a>(used: &'a Use, reach: &Reach, escaping: &Escaping) -> Option<Harm<'a>> {
    let is_json = reach.has_had(&Effect::Json);
    let is_written_for_script = is_json || reach.has_had(&Effect::EscapedForScript);
    match used {
        Use::Sink { sink: Sink::Address(target), name, start } => {
            harm_in_address(name, *target, start, true, reach, escaping)
        }
        _ if reach.has_had(&Effect::EscapedForUrl) => None,
        Use::Unquoted(name) => (!is_json).then_some(Harm::CodeAttribute(name)),
        // JSON leaves an entity such as `&quot;` as it is.
        Use::InSvg => (!reach.has_had(&Effect::EscapedForScript)).then_some(Harm::ScriptInSvg),
        Use::Sink { sink: Sink::Selector, start, .. } if !matches!(*start, "" | "<") => None,
        Use::Sink { sink: Sink::Markup | Sink::Selector, name, .. } => {
            // Escaping for HTML lasts only if a backslash cannot spell `<` anew.
            let mut from_outside = reach.effects.iter();
            let is_escaped_twice = is_written_for_script
                && from_outside.any(|effect| matches!(effect, Effect::Json | Effect::EscapedForScript))
                && from_outside.any(|effect| matches!(effect, Effect::Escaped));
            (!is_escaped_twice).then_some(Harm::UsedAsMarkup(name))
        }
        Use::Sink { sink: Sink::Code, name, .. } => Some(Harm::UsedAsCode(name)),
        Use::Sink { sink: Sink::Style, .. } => Some(Harm::Style),
    }
}

/// `can_run` tells whether a `javascript:` address would be run.
fn harm_in_address<'a>(
    name: &'a str,
    target: Target,
    start: &'static str,
    can_run: bool,
    reach: &Reach,
    escaping: &Escaping,
) -> Option<Harm<'a>> {
    let variable = &*reach.data.name;
    let part = match Part::after(start, target)? {
        Part::Scheme if !can_run => Part::Host,
        part => part,
    };
    // Encoded data has no `/` or `:`, but it can still be a host, or lengthen one.
    let is_encoded = reach.has_had(&Effect::EscapedForUrl) && !start.contains("//");
    if is_encoded || escaping.own_address == Some(variable) || (part == Part::Host && keeps_own_site(variable, start)) {
        return None;
    }
    // An application's variable is only worth a word where it can be `javascript:`.
    let may_be_script = part == Part::Scheme && !matches!(target, Target::Media | Target::Resource);
    if !reach.is_from_request() && (!may_be_script || is_built_address(variable)) {
        return None;
    }
    Some(Harm::Address { name, target, part, start })
}

/// Whether it is the host that the browser asked for, or the path of the request after a host.
fn keeps_own_site(variable: &str, start: &str) -> bool {
    let last = variable.rsplit(['.', '>']).next().unwrap_or_default();
    match start {
        "//x" => matches!(variable, "CONTEXT->ROUTE" | "CONTEXT->PATH") || matches!(last, "PHP_SELF" | "PATH_INFO"),
        _ => variable == "CONTEXT->HOST" || last == "HTTP_HOST" || variable.to_lowercase().ends_with("headers.host"),
    }
}

/// Whether the name says that the application built the address.
fn is_built_address(name: &str) -> bool {
    let last = name.rsplit('.').next().unwrap_or_default().to_lowercase();
    last.split('_').any(|word| matches!(word, "url" | "href" | "link" | "path" | "qs" | "query"))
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

/// A schema is no template, so what goes wrong in one of its snippets is shown where a template plays that.
pub(crate) fn outside_schema<'a>(place: &'a Place, reach: &Reach<'a>) -> &'a Place {
    if !place.path.as_os_str().as_encoded_bytes().ends_with(b".json") {
        return place;
    }
    reach.steps().find(|step| step.carrier.0 == SCHEMA_SNIPPET).map_or(place, |play| &play.place)
}

/// The address in a `Location` header. Other text stays as it is.
pub(crate) fn without_header_name(header: &str) -> &str {
    match header.split_once(':') {
        Some((name, address)) if name.eq_ignore_ascii_case("location") => address.trim_start(),
        _ => header,
    }
}

/// Visits the data that can make a redirect to `address` lead to another site.
pub(crate) fn each_open_redirect(address: &Value, escaping: &Escaping, mut visit: impl FnMut(&Reach)) {
    let is_open = |start: &str| !escapes_from(without_header_name(start)).is_empty();
    each_in_known_start(address, escaping.samples, is_open, |start, reach| {
        let start = without_header_name(start);
        // Encoded data has no `/` or `:`, but it can still lengthen a host.
        let is_encoded = reach.has_had(&Effect::EscapedForUrl) && !start.contains("//");
        let is_rooted = escaping.roots_redirects && start.starts_with('/');
        if is_encoded || is_rooted || escaping.own_address == Some(&*reach.data.name) {
            return;
        }
        if reach.can_be(escapes_from(start)) || (start.is_empty() && leaves_host_open(reach)) {
            visit(reach);
        }
    });
}

/// Whether a guard fixes how the host starts, as `https://shop.example*` does, and nothing stops a longer one.
fn leaves_host_open(reach: &Reach) -> bool {
    let mut guards = reach.lasting_guards();
    let allowed = guards.iter().filter(|guard| !guard.denies).flat_map(|guard| &guard.words);
    for (start, end) in allowed.filter_map(|word| word.split_once('*')) {
        let ends_in_host = start.contains("//") && !escapes_from(start).is_empty();
        if ends_in_host && lets_through(&guards, &[&format!("{start}\\.evil{end}")]) {
            return true;
        }
    }
    let Some(first) = guards.iter().find(|guard| guard.expression.is_some()) else { return false };
    let only_a_host = Guard::of_match(r"!^https?://[\w.-]+$!", true, first.place.clone());
    guards.extend(&only_a_host);
    lets_through(&guards, &[r"*\.evil\.com"])
}
