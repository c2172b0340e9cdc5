use neutral_syntax::Span;
use neutral_syntax::neutral::{Bif, names};

use super::Lint;
use crate::base::spelling::HOLE;
use crate::base::{Diagnostic, Note, Place, Rule, Severity};
use crate::flow::{Reach, StepKind, Value, shapes};
use crate::languages::neutral::document::up_to;

pub(super) static RULE: Rule = Rule {
    name: "cached-private-data",
    severity: Severity::Error,
    summary: "A cached block shows request data that its key leaves out.",
    explanation: "The first visitor's value is then served to others. The automatic key holds the host, route, GET, \
                  POST and cookies, and nothing else of the request; with the third argument on, it holds only the \
                  id. An id made from the session's `id`, `user` or a similar key covers the rest of the session.",
    notes: &[Note {
        bad: "{:cache; /60/ >> Hello, {:;CONTEXT->SESSION->name:} :}",
        good: "{:cache; /60/ >> Hello, {:!cache; {:;CONTEXT->SESSION->name:} :} :}",
        ..Note::on("neutral")
    }],
};

const IN_AUTOMATIC_KEY: [&str; 5] = ["HOST", "ROUTE", "GET", "POST", "COOKIES"];

pub(in crate::languages::neutral) fn check(lint: &mut Lint, cache: Bif, id: &Value, only_id: &Value, output: &Value) {
    if !output.has_request() {
        return;
    }
    let has_automatic_key = shapes::spellings(only_id).iter().all(|flag| matches!(flag.as_str(), "" | "0" | "false"));
    let mut in_id = Vec::new();
    shapes::each_ingredient(id, |reach| {
        // A value that a list can refuse leaves the same id for everyone it refuses.
        in_id.extend(reach.guards().is_empty().then(|| reach.data.name.clone()));
    });
    let block = lint.file.place(cache.span());
    let head = lint.file.place(cache.parameters().map_or(cache.head_span(), |arguments| up_to(cache, arguments)));
    shapes::each_request(output, |reach| {
        let keys: Vec<&str> = names::keys(&reach.data.name).collect();
        let is_automatic =
            has_automatic_key && matches!(keys[..], [names::CONTEXT, part, ..] if IN_AUTOMATIC_KEY.contains(&part));
        if reach.is_uncached() || is_automatic || in_id.iter().any(|name| covers(name, &keys)) {
            return;
        }
        let message = format!(
            "`{}` is cached here but is no part of the cache's key, so one visitor's value is shown to others; wrap it in `{{:!cache; … :}}`, or add it to the cache's id",
            reach.name()
        );
        let mut found = Diagnostic::new(&RULE, read_inside(&block, reach), message);
        reach.explain(&mut found);
        found.relate(head.clone(), "this block is cached");
        // Deferred code runs at the top of the page, where params and loop variables are gone.
        if found.place == reach.data.place && reach.data.bound_at.is_empty() {
            let edge = |at| Place { path: found.place.path.clone(), span: Span::at(at, 0) };
            let change = crate::base::Change::edit(edge(found.place.span.start()), "{:!cache; ")
                .and(edge(found.place.span.end()), " :}");
            found.offer("Keep the value out of the cache", change, false);
        }
        lint.found.push(found);
    });
}

/// Whether a variable in the id tells apart all visitors for whom the shown variable differs.
fn covers(in_id: &str, shown: &[&str]) -> bool {
    const IDENTITIES: [&str; 7] = ["id", "user", "name", "email", "login", "token", "account"];
    let keys: Vec<&str> = names::keys(in_id).collect();
    let is_same =
        keys.len() <= shown.len() && keys.iter().zip(shown).all(|(key, other)| key == other || key.starts_with(HOLE));
    let last = keys.last().map(|key| key.to_lowercase()).unwrap_or_default();
    let is_session = |keys: &[&str]| keys.starts_with(&[names::CONTEXT, "SESSION"]);
    is_same || (is_session(&keys) && is_session(shown) && IDENTITIES.iter().any(|identity| last.ends_with(identity)))
}

/// Where the block reads the data: from the request, or from a param or variable that was set outside it.
fn read_inside(block: &Place, reach: &Reach) -> Place {
    let mut fetch = None;
    for step in reach.steps() {
        match (step.kind, fetch) {
            (StepKind::Fetched, _) => fetch = Some(&step.place),
            (StepKind::Stored, Some(fetch)) if step.place.path == block.path && !block.span.covers(step.place.span) => {
                return fetch.clone();
            }
            _ => {}
        }
    }
    reach.data.place.clone()
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::{check, check_fix};

    #[test]
    fn what_the_key_leaves_out_is_reported_at_the_read() {
        check(
            &RULE,
            "{:cache; /9/ >> {:;CONTEXT->GET->a:}«{:;CONTEXT->HEADERS->a:}»{:bool; CONTEXT->SESSION->a >> x :} :}",
        );
        check(&RULE, "//- a.ntpl\n{:cache; /9/box/1/ >> {:include; #/b.ntpl :} :}\n//- b.ntpl\n«{:;CONTEXT->GET->a:}»");
        check(&RULE, "{:code; {:param; a >> {:;CONTEXT->SESSION->a:} :}{:cache; /9/ >> «{:param; a :}» :} :}");
        check_fix(
            "{:cache; /9/ >> {:;CONTEXT->SESSION->a:} :}",
            "{:cache; /9/ >> {:!cache; {:;CONTEXT->SESSION->a:} :} :}",
        );
    }

    #[test]
    fn the_id_can_cover_the_data() {
        check(&RULE, "{:cache; /9/{:hash; {:;CONTEXT->GET->a:} :}/1/ >> {:;CONTEXT->GET->a:}«{:;CONTEXT->GET->b:}» :}");
        check(&RULE, "{:cache; /9/{:;CONTEXT->SESSION->user_id:}/ >> {:;CONTEXT->SESSION->city:} :}");
        check(&RULE, "{:cache; /9/{:allow; l >> {:;CONTEXT->SESSION->id:} :}/ >> «{:;CONTEXT->SESSION->id:}» :}");
        check(&RULE, "{:cache; /9/{:;CONTEXT->SESSION->role:}/ >> «{:;CONTEXT->SESSION->city:}» :}");
    }
}
