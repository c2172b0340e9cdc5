//! JSON has no comments, so a key at the file's top silences findings:
//! `"neutral-lint": {"ignore": {"unused-translation": ["Pay", "ref:mail-*"]}}`.

use neutral_syntax::Span;

use crate::base::json::{self, Addition, Entry, Outline};
use crate::base::spelling::{self, HOLE};
use crate::base::{Change, Diagnostic, Rule, Severity, Vocabulary};
use crate::lints::suppression::UNUSED_SUPPRESSION;
use crate::model::json_formats::{SUPPRESSIONS, is_comment};

const IGNORE: &str = "ignore";
/// The format's. It may be left out.
const VERSION: &str = "1";

/// Removes the findings that the file silences, and reports what silences none.
pub(crate) fn apply(
    outline: &Outline,
    vocabulary: &dyn Vocabulary,
    has_run: impl Fn(&Rule) -> bool,
    findings: &mut Vec<Diagnostic>,
) {
    let Some(settings) = outline.child(outline.root, SUPPRESSIONS) else { return };
    let report = |span, message| Diagnostic::new(&UNUSED_SUPPRESSION, outline.source.place(span), message);
    let warn = |span, message| Diagnostic { severity: Severity::Warning, ..report(span, message) };
    let malformed = |entry: &Entry| {
        let form = format!("`\"{SUPPRESSIONS}\": {{\"{IGNORE}\": {{\"RULE\": [\"KEY\"]}}}}`");
        warn(entry.key, format!("this silences nothing; write {form}"))
    };
    if let Some(version) = outline.child(settings.value, "version").filter(|it| outline.text(it.value) != VERSION) {
        let message =
            format!("this release reads only version {VERSION}, so this silences nothing; install a later one");
        findings.push(warn(version.key, message));
        return;
    }
    let Some(ignored) = outline.child(settings.value, IGNORE).filter(|it| outline.is_object(it.value)) else {
        findings.push(malformed(settings));
        return;
    };

    let mut problems = Vec::new();
    for list in outline.children(ignored.value).filter(|list| !is_comment(list.name())) {
        let name = list.name();
        let Some(rule) = vocabulary.rule(name) else {
            let may_guess = problems.len() < spelling::MOST_GUESSES;
            let advice = if may_guess { vocabulary.advice_for_rule(name) } else { String::new() };
            let message = format!("there is no rule `{}`, so this silences nothing{advice}", spelling::shown(name));
            problems.push(warn(list.key, message));
            continue;
        };
        if !outline.text(list.value).starts_with('[') {
            problems.push(malformed(list));
            continue;
        }
        for item in outline.children(list.value) {
            let Some(written) = outline.string(item.value) else {
                problems.push(malformed(item));
                continue;
            };
            let pattern = json::unescaped(outline.text(written));
            let before = findings.len();
            findings.retain(|found| found.rule != rule || !covers(outline, &pattern, found.place.span));
            if findings.len() == before && has_run(rule) {
                let message = format!("`{name}` finds nothing there, so this only hides future findings; remove it");
                problems.push(report(written, message));
            }
        }
    }
    findings.append(&mut problems);
}

/// Whether the pattern fits the key at a finding, or a key above that one.
fn covers(outline: &Outline, pattern: &str, found: Span) -> bool {
    let with_holes = pattern.replace('*', &HOLE.to_string());
    let keys = outline.around(found.start()).map_or(&[][..], |entry| &entry.path);
    pattern == "*" || keys.iter().any(|key| spelling::can_be(&with_holes, key))
}

/// Lists a finding's key under its rule.
pub(crate) fn change_for(outline: &Outline, found: &Diagnostic) -> Option<Change> {
    let entry = outline.around(found.place.span.start()).filter(|_| *found.rule != UNUSED_SUPPRESSION)?;
    let quoted = format!("\"{}\"", json::escaped(entry.name()));
    let path = [SUPPRESSIONS, IGNORE, found.rule.name].map(str::to_owned).to_vec();
    let edits = match outline.value_at(&path) {
        Some(list) if outline.text(list).starts_with('[') => vec![outline.push(list, &quoted)],
        _ => outline.add(&[Addition { path, value: format!("[{quoted}]") }]),
    };
    (!edits.is_empty()).then(|| Change { edits, ..Change::default() })
}
