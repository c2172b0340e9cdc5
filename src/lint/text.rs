//! Findings for people, with excerpts of the source.

use std::sync::Arc;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use neutral_analysis::{Diagnostic, Place, Severity, Source};

use super::{Report, fix, statistics};
use crate::output::{counted, is_control, printable};

/// How much of a very long line is kept after a finding.
const MARGIN: usize = 2_000;
/// A mark further along its line gets no excerpt: drawing one takes time in proportion to the column.
const LAST_DRAWN_BYTE: usize = 10_000;
/// A file's later findings get no excerpt either. Nobody reads that far, and drawing is slow.
const MOST_DRAWN_FINDINGS: usize = 500;
/// With more findings than this, the summary points to `--statistics`.
const MANY_FINDINGS: usize = 50;
/// How many rules the line about hints names.
const MOST_NAMED_RULES: usize = 3;

/// The findings, with one line in place of the hints unless `lists_hints`.
pub(super) fn findings(report: &Report, lists_hints: bool) -> String {
    let (shown, hints): (Vec<&Diagnostic>, Vec<&Diagnostic>) =
        report.findings.iter().partition(|finding| lists_hints || finding.severity != Severity::Hint);
    let mut text = String::new();
    for of_file in shown.chunk_by(|left, right| left.place.path == right.place.path) {
        let (drawn, listed) = of_file.split_at(of_file.len().min(MOST_DRAWN_FINDINGS));
        text.extend(drawn.iter().map(|finding| format_finding(report, finding) + "\n\n"));
        text.extend(listed.iter().map(|finding| format_line(report, finding)));
        text.extend((!listed.is_empty()).then_some('\n'));
    }
    if !hints.is_empty() {
        let counts = statistics::count(hints);
        let named = counts.iter().take(MOST_NAMED_RULES).map(|count| format!("{} {}", count.findings, count.rule));
        let more = if counts.len() > MOST_NAMED_RULES { " and more" } else { "" };
        text += &format!("Hints: {}{more}; --hints lists them.\n", Vec::from_iter(named).join(", "));
    }
    if shown.len() > MANY_FINDINGS {
        text += "--statistics counts the findings by rule, and --only RULE shows those of one.\n";
    }
    text
}

pub(super) fn summary(report: &Report, has_unchecked_names: bool) -> String {
    let mut text = String::new();
    if has_unchecked_names {
        text += "Some names could not be checked; --unchecked says which, and why.\n";
    }
    let count = |severity| report.findings.iter().filter(|finding| finding.severity == severity).count();
    let nouns = [
        (Severity::Error, "error"),
        (Severity::Warning, "warning"),
        (Severity::Info, "note"),
        (Severity::Hint, "hint"),
    ];
    let counts = nouns.into_iter().filter(|(severity, _)| count(*severity) > 0);
    let counts: Vec<String> = counts.map(|(severity, noun)| counted(count(severity), noun)).collect();
    let found = if counts.is_empty() { "no findings".to_owned() } else { counts.join(", ") };
    text += &format!("Checked {}: {found}.", counted(report.files.len(), "file"));
    let fixable = report.findings.iter().filter(|finding| fix::is_fixable(finding)).count();
    if fixable > 0 {
        text += &format!(" --fix repairs {fixable}.");
    }
    text + "\n"
}

pub(super) fn format_line(report: &Report, finding: &Diagnostic) -> String {
    let (shown, Diagnostic { severity, rule, message, .. }) = (report.show(&finding.place), finding);
    let place = format!("{}:{}:{}", shown.path, shown.start.line, shown.start.column);
    printable(&format!("{place}: {}[{}]: {message}", severity.name(), rule.name)) + "\n"
}

fn format_finding(report: &Report, finding: &Diagnostic) -> String {
    let level = match finding.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Info => Level::INFO,
        Severity::Hint => Level::HELP.with_name("hint"),
    };
    // Messages say what happens, and after the last semicolon outside quoted code, what to do.
    let message = finding.message.as_str();
    let splits = message.match_indices("; ").map(|(at, _)| (&message[..at], &message[at + 2..]));
    let (problem, advice) =
        splits.filter(|(problem, _)| problem.matches('`').count() % 2 == 0).last().unwrap_or((message, ""));
    let numbered =
        finding.related.iter().enumerate().map(|(index, step)| match finding.is_flow && finding.related.len() > 1 {
            true => (&step.place, format!("{}. {}", index + 1, step.message)),
            false => (&step.place, step.message.clone()),
        });
    let marks: Vec<(&Place, String)> = std::iter::once((&finding.place, String::new())).chain(numbered).collect();
    let mut sources: Vec<Arc<Source>> = Vec::new();
    for (place, _) in &marks {
        if sources.iter().all(|source| source.path != place.path) {
            sources.extend(report.source(&place.path));
        }
    }
    let mut group = Group::with_title(level.primary_title(printable(problem)).id(finding.rule.name));
    let is_far_along = |source: &Arc<Source>| {
        let mut ends = marks.iter().filter(|(place, _)| place.path == source.path).map(|(place, _)| place.span.end());
        ends.any(|end| end - source.line_at(end).start() > LAST_DRAWN_BYTE)
    };
    if sources.is_empty() {
        group = group.element(Origin::path(printable(&report.show(&finding.place).path)));
    } else if sources.iter().any(is_far_along) {
        group = group.elements(marks.iter().map(|(place, label)| {
            let shown = report.show(place);
            let line = format!("{}:{}:{} {label}", shown.path, shown.start.line, shown.start.column);
            Level::NOTE.with_name("at").message(printable(line.trim_end()))
        }));
    } else {
        group = group.elements(sources.iter().map(|source| excerpt(report, source, &marks)));
    }
    group = group.elements((!advice.is_empty()).then(|| Level::HELP.message(printable(advice))));
    // In excerpts the renderer replaces the controls of ASCII, so those that are left are its own. It misses others.
    Renderer::styled()
        .render(&[group])
        .replace(|character: char| !character.is_ascii() && is_control(character), "\u{fffd}")
}

/// The lines of one file that hold marks. The first mark is the finding itself.
fn excerpt<'a>(report: &Report, source: &'a Source, marks: &[(&Place, String)]) -> Snippet<'a, Annotation<'a>> {
    let own = || marks.iter().enumerate().filter(|(_, (place, _))| place.path == source.path);
    let first = own().map(|(_, (place, _))| place.span.start()).min().unwrap_or_default();
    let last = own().map(|(_, (place, _))| place.span.end()).max().unwrap_or_default();
    let start = source.line_at(first).start();
    let end = source.text.floor_char_boundary(source.line_at(last).end().clamp(last, last + MARGIN));
    let annotations = own().map(|(index, (place, label))| {
        let kind = if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
        kind.span(place.span.start() - start..place.span.end() - start)
            .label(Some(printable(label)).filter(|label| !label.is_empty()))
    });
    let path = printable(&neutral_analysis::relative(&source.path, report.here));
    Snippet::source(&source.text[start..end])
        .line_start(source.position(start).line)
        .path(path)
        .annotations(annotations)
}
