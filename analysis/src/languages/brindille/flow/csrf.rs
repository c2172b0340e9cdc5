//! Changes that a request sets off outside `#form`.

use neutral_syntax::brindille::{Call, Expression};
use neutral_syntax::catalogue::Trait;
use neutral_syntax::{ShortText, Span};

use super::Page;
use super::saved::has_current_request;
use crate::base::Place;
use crate::flow::sinks::was_saved;
use crate::flow::{Value, shapes};
use crate::languages::brindille::rules::MISSING_CSRF_CHECK;

/// A setting with one of these in its name only says how a list is shown.
const VIEW_WORDS: [&str; 4] = ["filter", "filtre", "sort", "per_page"];

/// Tells the settings that only remember how a list was filtered. To forge one of those does no harm.
#[derive(Default)]
pub(super) struct Filters {
    /// The request data that selects the rows of a query.
    queried: Vec<ShortText>,
    /// The findings at which a link's data is saved as a setting.
    remembered: Vec<(Place, ShortText)>,
}

impl Page<'_, '_> {
    pub(super) fn note_query(&mut self, part: &Value) {
        shapes::each_request(part, |reach| {
            if !self.own.filters.queried.contains(&reach.data.name) {
                self.own.filters.queried.push(reach.data.name.clone());
            }
        });
    }

    /// `values` are the call's parameters.
    pub(super) fn check_csrf(&mut self, call: &Call, values: &[Value]) {
        let Some(builtin) = call.builtin.filter(|builtin| builtin.is(Trait::Effect) && builtin.name != "csv") else {
            return;
        };
        let text_of = |name: &str| call.get(name).and_then(Expression::as_text);
        if self.own.forms > 0 || text_of("method") == Some("GET") {
            return;
        }
        let mut causes = values.iter().chain(self.own.tested.last());
        let Some(cause) = causes.find(|cause| has_current_request(cause)).cloned() else { return };
        let saves_setting = builtin.name == "save" && text_of("key") == Some("config");
        let mut fields = call.parameters.iter().map(|parameter| &*parameter.name.text).filter(|name| *name != "key");
        let is_about_view = fields.all(|name| VIEW_WORDS.iter().any(|word| name.contains(word)));
        let span = Span::new(call.tag.start(), call.name.span.end());
        shapes::each_request(&cause, |reach| {
            if was_saved(reach) || (saves_setting && is_about_view) {
                return;
            }
            if saves_setting && reach.data.name.starts_with("_GET.") {
                self.own.filters.remembered.push((self.file.place(span), reach.data.name.clone()));
            }
            let message = format!(
                "{} sets off `:{}` with no CSRF check, so another site can do so for a member; put it inside `#form`",
                self.subject(reach),
                builtin.name
            );
            reach.explain(self.report(&MISSING_CSRF_CHECK, span, message));
        });
    }

    /// Only the rest of the page shows that a setting is a filter.
    pub(super) fn withdraw_findings_for_filters(&mut self) {
        let Filters { queried, remembered } = std::mem::take(&mut self.own.filters);
        for (place, _) in remembered.iter().filter(|(_, name)| queried.contains(name)) {
            self.found.retain(|found| *found.rule != MISSING_CSRF_CHECK || found.place != *place);
        }
    }
}
