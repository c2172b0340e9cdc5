use std::path::Path;
use std::sync::Arc;

use super::Lint;
use crate::base::{Note, Rule, Severity, spelling, words};
use crate::languages::neutral::File;
use crate::languages::neutral::mentions::Mention;
use crate::lints::rules::MISSPELT_DEFINITION;
use crate::model::recorded::{self, Root};
use crate::model::{Namespace, Role};

pub(super) static RULE: Rule = Rule {
    name: "unused-snippet",
    severity: Severity::Hint,
    summary: "Nothing in the project plays the snippet.",
    explanation: "A computed name whose fixed parts fit counts as playing it, and so does a mention in a configured \
                  schema, a recorded snippet or a locale file. A name that is computed as a whole counts if this one \
                  is given to a param, stands in the application's code or data, or was seen in a recorded page.",
    notes: &[Note {
        bad: r#"//- snippets.ntpl
{:snip; rule >> <hr> :}"#,
        good: r#"//- snippets.ntpl
{:snip; rule >> <hr> :}
{:snip; rule :}"#,
        ..Note::on("neutral")
    }],
};

/// A name that is computed as a whole.
const WHOLE: &str = spelling::HOLE_TEXT;

pub(super) fn check(lint: &mut Lint, mention: Mention, name: &str) {
    if (mention.kind, mention.role) == (Namespace::Snippet, Role::Defines) && !may_be_played(lint.file, name) {
        let mut earlier = lint.found.iter().take_while(|found| *found.rule != RULE);
        if earlier.any(|found| *found.rule == MISSPELT_DEFINITION && found.place.span == mention.name.span()) {
            return;
        }
        let message = format!(
            "nothing in the project plays the snippet `{}`; remove it, unless the application does",
            spelling::shown(name)
        );
        lint.report(&RULE, mention.name.span(), message);
    }
}

pub(in crate::languages::neutral) fn may_be_played(file: File, name: &str) -> bool {
    let File { cx, index, .. } = file;
    if index.spread(cx, Namespace::Snippet, Role::Uses, name) > 0 {
        return true;
    }
    let computed = index.computed_names(cx, Namespace::Snippet, Role::Uses);
    if computed.may_give(name) {
        let fits_fixed_part = || computed.patterns_for(name).into_iter().any(|pattern| pattern != WHOLE);
        if computed.get(WHOLE).is_none() || fits_fixed_part() || may_be_a_value(file, name) {
            return true;
        }
    }
    let locales = file.all_loaded(Namespace::LocaleFile);
    let locale_files =
        locales.parts.iter().map(|part| &part.source).filter(|source| index.untracked(&source.path).is_none());
    let plays_it = |text: &str| text.contains("{:snip") && text.contains(name);
    let recorded_snippets = recorded::keys_below(cx, file.path(), Root::Inherited("snippets"), &[]);
    recorded_snippets.iter().filter_map(|(_, snippet)| snippet.as_str()).any(plays_it)
        || locale_files.chain(&cx.settings.schema_files).any(|source| plays_it(&source.text))
}

/// Whether a name that is computed as a whole can come out as this one.
fn may_be_a_value(file: File, name: &str) -> bool {
    let File { cx, index, .. } = file;
    let was_seen_in = |path: &&Arc<Path>| {
        cx.seen_names(path).is_some_and(|names| names.values().flatten().any(|seen| *seen.name == *name))
    };
    index.spread(cx, Namespace::Word, Role::Defines, name) > 0
        || !words::can_be_misspelt(name)
        || cx.application_words().has(name)
        || index.paths_with(cx, Namespace::Snippet, Role::Uses, WHOLE).iter().any(was_seen_in)
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::check;

    #[test]
    fn a_computed_name_plays_all_that_it_can_be() {
        check(
            &RULE,
            "//- snippets.ntpl\n{:snip; tab-a >> a :}{:snip; «other» >> b :}\n//- a.ntpl\n{:snip; tab-{:;x:} :}",
        );
    }
}
