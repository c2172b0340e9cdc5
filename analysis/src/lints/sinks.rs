//! Where data does harm in any dialect: in the page, and in the name of a file.

use neutral_syntax::Span;

use crate::base::{Diagnostic, Severity};
use crate::flow::address::each_in_open_start;
use crate::flow::html::{Context, Position};
use crate::flow::interpreter::{Flow, Interpreted};
use crate::flow::page::each_landing;
use crate::flow::{Effect, Reach, Step, StepKind, Value};
use crate::lints::rules::{INCOMPLETE_ANALYSIS, INSECURE_FILE_NAME, UNESCAPED_DATA, UNESCAPED_REQUEST_DATA};
use crate::model::Dialect;

/// Templates with these extensions make no HTML.
const PLAIN_EXTENSIONS: [&str; 6] = ["txt", "csv", "ics", "json", "md", "eml"];

/// What to do instead, in the language's own terms.
pub(crate) struct Advice {
    pub(crate) unescaped: &'static str,
    pub(crate) script: &'static str,
    pub(crate) url: &'static str,
    /// Whether data that is escaped for HTML may stand in a quoted string of a script, which it cannot end.
    pub(crate) trusts_quotes: bool,
}

/// Data as messages name it.
pub(crate) fn subject<D: Dialect>(reach: &Reach) -> String {
    format!("{}`{}{}`", if reach.is_from_request() { "request data " } else { "" }, D::PROFILE.sigil, reach.name())
}

impl<D: Interpreted> Flow<'_, '_, D> {
    pub(crate) fn subject(&self, reach: &Reach) -> String {
        subject::<D>(reach)
    }

    /// Marks output as printed by the tag at `span`, which is then blamed for it.
    pub(crate) fn printed(&self, value: Value, span: Span) -> Value {
        value.through(|| Effect::Printed(self.file.place(span)))
    }

    fn report_stop(&mut self) {
        let Some(span) = self.stopped_at else { return };
        // What includes this file stops too, and says so once for all. In a circle, no file is above the others.
        let below = self.file.descendants();
        if self.file.includers().all(|other| below.contains(&other)) {
            let message = "this page runs too much to follow to its end, so a hole further on would be missed";
            self.report(&INCOMPLETE_ANALYSIS, span, message);
        }
    }

    pub(crate) fn check_page(&mut self, output: &Value, advice: &Advice) {
        self.report_stop();
        if self
            .file
            .path()
            .extension()
            .is_some_and(|extension| PLAIN_EXTENSIONS.iter().any(|plain| extension == *plain))
        {
            return;
        }
        each_landing(output, |state, reach| {
            let Some((harm, advice)) = harm::<D>(&state.position, reach, advice) else { return };
            // An include that stands in the context is to blame, else the tag that printed the data last.
            // A parent's block is not: it is the child that fills it.
            let is_include = |step: &&Step| step.kind == StepKind::Returned && step.carrier.0 != "block";
            let includer = state
                .blamed
                .as_ref()
                .filter(|blamed| reach.steps().filter(is_include).any(|step| step.place == **blamed));
            let mut tags = reach
                .effects
                .iter()
                .filter_map(|effect| if let Effect::Printed(place) = effect { Some(place) } else { None });
            let place =
                includer.filter(|_| !state.position.is_protected()).or(tags.next()).unwrap_or(&reach.data.place);
            let rule = if reach.is_from_request() { &UNESCAPED_REQUEST_DATA } else { &UNESCAPED_DATA };
            let found = self.found.push_mut(Diagnostic::new(
                rule,
                place.clone(),
                format!("{} {harm}; {advice}", subject::<D>(reach)),
            ));
            reach.explain(found);
            found.related.retain(|step| step.place.path != place.path || !place.span.covers(step.place.span));
            found.is_flow = !found.related.is_empty();
        });
    }

    /// `what` says what the name selects. Data after a `?` is only a query.
    pub(crate) fn check_file_name(&mut self, name: &Value, span: Span, what: &str) {
        each_in_open_start(
            name,
            |start| !start.contains('?') && start.len() < 400,
            |_, reach| {
                let (chooser, level) = if reach.is_from_request() {
                    ("a visitor", Severity::Error)
                } else {
                    ("whoever wrote it", Severity::Warning)
                };
                let message = format!(
                    "{} is part of this name, so {chooser} chooses {what}; test it against a list first",
                    subject::<D>(reach)
                );
                reach.explain(self.report(&INSECURE_FILE_NAME, span, message).at_level(level));
            },
        );
    }
}

/// Whether the name says that the application built the address.
fn is_built_address(name: &str) -> bool {
    let last = name.rsplit('.').next().unwrap_or_default();
    (last.starts_with("get_") && last.ends_with("url"))
        || last.ends_with("_URL")
        || (last == "url" && name.contains('.'))
}

/// What can go wrong with data at this position, and what to do about it.
fn harm<'a, D: Dialect>(position: &Position, reach: &Reach, advice: &'a Advice) -> Option<(String, &'a str)> {
    let (is_json, is_script_string) = (reach.has_had(&Effect::Json), reach.has_had(&Effect::EscapedForScript));
    let is_escaped = reach.is_escaped() || is_script_string;
    let is_in_string = position.is_protected();
    Some(match position.context() {
        _ if reach.has_had(&Effect::EscapedForUrl) => return None,
        Context::Script if is_json && (!is_in_string || is_escaped) => return None,
        Context::Script if is_in_string && is_script_string => return None,
        Context::Script if is_in_string && is_escaped && advice.trusts_quotes => return None,
        Context::Script if is_in_string && is_escaped => (
            "is escaped for HTML, which garbles it in a script, where a backslash can still end the string".to_owned(),
            advice.script,
        ),
        Context::Script => ("becomes script code, where HTML escaping does not protect".to_owned(), advice.script),
        Context::CodeAttribute(_) if is_script_string || (is_json && is_escaped) => return None,
        Context::CodeAttribute(name) => {
            (format!("is run as part of `{name}`, after the browser has undone its escaping"), advice.script)
        }
        Context::UnquotedAttribute(name) => (
            format!("is in the unquoted attribute `{name}`, so a space in it can add an event handler"),
            "put the value in quotes",
        ),
        Context::Tag => {
            ("is among a tag's names, so it can add an event handler".to_owned(), "print it only inside a quoted value")
        }
        _ if !is_escaped => ("is printed unescaped, so it can add script to the page".to_owned(), advice.unescaped),
        Context::UrlStart(_)
            if position.is_in_media_tag() || (!reach.is_from_request() && is_built_address(&reach.data.name)) =>
        {
            return None;
        }
        // The page's own path has no scheme and no host.
        Context::UrlStart(_) if D::PROFILE.request.contains(&("ROUTE", &*reach.data.name)) => return None,
        Context::UrlStart(name) => {
            (format!("starts the address in `{name}`, so it can be `javascript:` or another site"), advice.url)
        }
        Context::Text if position.is_in_style() && !reach.is_from_request() => (
            "is part of a style, where HTML escaping does not keep it from adding rules".to_owned(),
            "use a class, or make it a number",
        ),
        Context::Text => return None,
    })
}
