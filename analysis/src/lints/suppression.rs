//! Comments that switch rules off: `neutral-lint: ignore a, b -- why` for a line, and `ignore-file` for a file.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use neutral_syntax::Span;
use rustc_hash::FxHashMap;

use crate::base::{Diagnostic, Note, Rule, Severity, Source, Vocabulary, spelling};
use crate::ide::format::switches::{self, Switch};
use crate::model::answers::Comment;

pub(crate) const PREFIX: &str = crate::ide::comments::DIRECTIVE;

pub(crate) static UNUSED_SUPPRESSION: Rule = Rule {
    name: "unused-suppression",
    severity: Severity::Info,
    summary: "A suppression comment silences nothing.",
    explanation: "Left in place, it would hide the next real finding there. It does not fail a run, since a release \
                  that ends a false alarm leaves such comments behind. Nothing is reported where the rule did not \
                  run: it is off, it needs a schema, a computed name leaves doubt, or the file could not be followed \
                  to its end.\n\n\
                  A comment that is malformed, or names no known rule, is a warning. So is a malformed `neutral-fmt:` comment.",
    notes: &[
        Note { bad: "{:* neutral-lint: ignore unknown-bif *:}\n{:;title:}", good: "{:;title:}", ..Note::on("neutral") },
        Note {
            bad: "//- page.html\n{{* neutral-lint: ignore unknown-name *}}\n{{$title|trim}}",
            good: "//- page.html\n{{$title|trim}}",
            ..Note::on("brindille")
        },
        Note {
            bad: "//- page.html\n{# neutral-lint: ignore unknown-name #}\n{{ title }}",
            good: "//- page.html\n{{ title }}",
            ..Note::on("broke")
        },
        Note {
            bad: "//- page.html\n<!-- neutral-lint: ignore unknown-name -->\n<h1>{title}</h1>",
            good: "//- page.html\n<h1>{title}</h1>",
            ..Note::on("ebi")
        },
        Note {
            bad: "//- page.layout\n# neutral-lint: ignore unknown-name\n'Hello",
            good: "//- page.layout\n'Hello",
            ..Note::on("layout")
        },
    ],
};

/// Removes the diagnostics that comments suppress, and reports the comments that suppress none.
pub(crate) fn apply(
    source: &Source,
    comments: &[Comment],
    places: impl FnOnce() -> Vec<usize>,
    vocabulary: &dyn Vocabulary,
    has_run: impl Fn(&Rule) -> bool,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let text = &*source.text;
    for comment in comments.iter().filter(|comment| switches::read(&text[comment.content]) == Some(Switch::Malformed)) {
        let message = format!("the formatter passes over this comment; write `{0} off` or `{0} on`", switches::PREFIX);
        let found = Diagnostic::new(&UNUSED_SUPPRESSION, source.place(comment.span), message);
        diagnostics.push(Diagnostic { severity: Severity::Warning, ..found });
    }
    let directives: Vec<_> =
        comments.iter().filter(|comment| text[comment.content].trim_start().starts_with(PREFIX)).collect();
    if directives.is_empty() {
        return;
    }
    let (places, mut unused) = (places(), Vec::new());
    let mut code_at = 0;
    let report = |span, message| Diagnostic::new(&UNUSED_SUPPRESSION, source.place(span), message);
    let mut rules_that_ran = FxHashMap::default();
    let line_of = |found: &Diagnostic| source.lines().line_of(found.place.span.start());
    let mut showing: BTreeSet<(&str, usize)> =
        diagnostics.iter().map(|found| (found.rule.name, line_of(found))).collect();
    for comment in directives {
        let directive = text[comment.content].trim_start().trim_start_matches(PREFIX);
        let directive = directive.split("--").next().unwrap_or_default();
        let mut words = directive.split(|c: char| c == ',' || c.is_whitespace()).filter(|word| !word.is_empty());
        let (verb, names): (_, Vec<&str>) = (words.next(), words.collect());
        let lines = match verb {
            Some("ignore") if !names.is_empty() => covered_lines(source, comment.span, comments, &places, &mut code_at),
            Some("ignore-file") if !names.is_empty() => 0..=usize::MAX,
            _ => {
                let advice = format!("write `{PREFIX} ignore RULE` or `{PREFIX} ignore-file RULE`");
                let message = format!("this comment silences nothing; {advice}");
                unused.push_mut(report(comment.span, message)).at_level(Severity::Warning);
                continue;
            }
        };
        for &name in &names {
            let covered = (name, *lines.start())..=(name, *lines.end());
            let silenced = showing.extract_if(covered, |_| true).count();
            let span = Span::of(name, text);
            let Some(rule) = vocabulary.rule(name) else {
                let may_guess = unused.len() < spelling::MOST_GUESSES;
                let advice = if may_guess { vocabulary.advice_for_rule(name) } else { String::new() };
                let message = format!("there is no rule `{name}`, so this silences nothing{advice}");
                unused.push_mut(report(span, message)).at_level(Severity::Warning);
                continue;
            };
            if silenced == 0 && *rules_that_ran.entry(name).or_insert_with(|| has_run(rule)) {
                let message = format!("`{name}` finds nothing here, so this only hides future findings; remove it");
                let found = unused.push_mut(report(span, message));
                if names.len() == 1 {
                    // Only the comment goes: the whitespace around it may be part of the page.
                    found.fix("Remove the comment", comment.span, "", true);
                }
            }
        }
    }
    diagnostics.retain(|found| showing.contains(&(found.rule.name, line_of(found))));
    diagnostics.append(&mut unused);
}

/// The comment's own line if there is code on it, else the next line with code, and those after it before which no
/// comment can stand. `code_at` is where that code starts, which a run of comments looks for only once.
fn covered_lines(
    source: &Source,
    comment: Span,
    comments: &[Comment],
    places: &[usize],
    code_at: &mut usize,
) -> RangeInclusive<usize> {
    let (text, lines) = (&*source.text, source.lines());
    if !text[source.line_at(comment.start()).start()..comment.start()].trim().is_empty() {
        let line = lines.line_of(comment.start());
        return line..=line;
    }
    let mut at = comment.start().max(*code_at);
    while let Ok(index) = comments.binary_search_by_key(&at, |other| other.span.start()) {
        at = text.len() - text[comments[index].span.end()..].trim_start().len();
    }
    *code_at = at;
    let next = places
        .get(places.partition_point(|&place| place <= at))
        .map_or(text.len(), |next| next - 1 - source.indentation_at(*next).len());
    lines.line_of(at)..=lines.line_of(if places.is_empty() { at } else { next.max(at) })
}

#[cfg(test)]
mod tests {
    use super::UNUSED_SUPPRESSION;
    use crate::testing::{check, check_fix, check_quiet};

    #[test]
    fn a_comment_covers_its_line_the_next_line_or_the_file() {
        check_quiet("{:nope; :} {:* neutral-lint: ignore unknown-bif -- on purpose *:}");
        check_quiet(
            "{:* neutral-lint: ignore unknown-bif, invalid-modifier *:}\n{:* note *:}\n\n{:nope; :}{:!code; :}",
        );
        check_quiet("{:nope; :}\n\n{:nope; :}\n{:* neutral-lint: ignore-file unknown-bif *:}");
    }

    #[test]
    fn comments_in_a_row_cover_the_same_line_and_the_first_takes_the_finding() {
        let ignore = |rule| format!("{{:* neutral-lint: ignore {rule} *:}}\n");
        let row = ["unknown-bif", "invalid-modifier", "«unknown-bif»"].map(ignore).concat();
        check(&UNUSED_SUPPRESSION, &format!("{row}{{:nope; :}}{{:!code; :}}\n").repeat(2));
    }

    #[test]
    fn a_comment_that_silences_nothing_is_reported() {
        check(&UNUSED_SUPPRESSION, "a {:* neutral-lint: ignore «unknown-bif» *:}\n{:nope; :}");
        check(&UNUSED_SUPPRESSION, "{:* neutral-lint: ignore «unknwon-bif» *:}«{:* neutral-lint: disable x *:}»");
        check_fix("a {:* neutral-lint: ignore unknown-bif *:} b", "a  b");
    }

    #[test]
    fn only_a_malformed_comment_fails_the_run() {
        let comments = "{:* neutral-lint: ignore «unknown-bif», «nope» *:}«{:* neutral-lint: ignore *:}»";
        let levels: Vec<_> = check(&UNUSED_SUPPRESSION, comments).iter().map(|found| found.severity.name()).collect();
        assert_eq!(levels, ["info", "warning", "warning"]);
    }

    #[test]
    fn a_rule_that_did_not_run_does_not_make_its_comments_unused() {
        let schema = "//- neutral.toml\nschemas = ['s.json']\n//- s.json\n{\"data\": {\"v\": 1}}";
        // The rule, the line that its comment covers, and more files: first where it cannot run, then where it can.
        for (rule, line, blind, seeing) in [
            ("unknown-bif", "", "//- neutral.toml\nrules.unknown-bif = 'off'", ""),
            ("unknown-bif", "", "//- neutral.toml\nexcludes = []", ""),
            ("unknown-bif", "", "{:code;", ""),
            ("unknown-variable", "{:;v:}", "", schema),
            ("missing-translation", "{:trans; a :}", "", schema),
            ("unknown-snippet", "", "", schema),
            ("unused-snippet", "{:snip; a >> x :}", "{:snip; {:;v:} :}", "{:snip; a :}"),
            ("undeclared-allow", "{:allow; a >> x :}", "{:declare; {:;v:} >> x :}", "{:declare; a >> x :}"),
            (
                "insecure-file-name",
                "",
                "{:snip; s1 >> {:snip; s2 :} :}{:* … and so on, up to s300 *:}{:snip; s1 :}",
                "",
            ),
        ] {
            let project = |name: &str, more| {
                format!("//- snippets.ntpl\n{{:* neutral-lint: ignore {name} *:}}\n<p>{line}\n{more}")
            };
            check(&UNUSED_SUPPRESSION, &project(rule, blind));
            check(&UNUSED_SUPPRESSION, &project(&format!("«{rule}»"), seeing));
        }
        let brindille = "//- a.html\n{{* neutral-lint: ignore «unknown-variable» *}}\n{{if $v}}{{/if}}\n";
        check(&UNUSED_SUPPRESSION, &brindille.replace(['«', '»'], ""));
        check(&UNUSED_SUPPRESSION, &format!("{brindille}{schema}"));
    }
}
