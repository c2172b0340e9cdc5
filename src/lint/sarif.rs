//! Findings as SARIF 2.1.0, with what GitHub's code scanning reads.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::Path;

use neutral_analysis::{Diagnostic, Fix, LanguageInfo, Place, REGISTRY, Rule, Severity};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use super::{Report, Shown, fingerprints, weaknesses};

const ENCODED_IN_PATHS: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

pub(super) fn format(report: &Report) -> String {
    let rules: Value = REGISTRY.rules().map(|rule| descriptor(report, rule)).collect();
    let driver = json!({"name": "neutral-lint", "version": env!("CARGO_PKG_VERSION"), "rules": rules});
    let mut line_hashes: HashMap<&Path, Vec<String>> = HashMap::new();
    let mut results = Vec::new();
    for (finding, fingerprint) in report.findings.iter().zip(fingerprints::of_findings(report)) {
        let path = &finding.place.path;
        let of_lines = || report.source(path).map(|source| fingerprints::of_lines(&source)).unwrap_or_default();
        let line = report.show(&finding.place).start.line;
        let mut result = result(report, finding);
        result["partialFingerprints"] = json!({"markedCodeHash/v1": fingerprint});
        if let Some(hash) = line_hashes.entry(path).or_insert_with(of_lines).get(line - 1) {
            result["partialFingerprints"]["primaryLocationLineHash"] = hash.as_str().into();
        }
        results.push(result);
    }
    let log = json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{"tool": {"driver": driver}, "columnKind": "unicodeCodePoints", "results": results}],
    });
    format!("{log:#}")
}

/// A viewer shows this beside each finding of the rule, so its help has only the languages of those findings.
fn descriptor(report: &Report, rule: &Rule) -> Value {
    let mut languages = BTreeSet::new();
    for finding in report.findings.iter().filter(|finding| finding.rule == rule) {
        let path = &finding.place.path;
        let language = report.workspace.project(path).and_then(|project| project.language_of(path));
        languages.extend(language.map(LanguageInfo::name));
    }
    let markdown = rule.markdown(|name| languages.is_empty() || languages.contains(name));
    // GitHub takes no more than 1,024 characters as a description.
    let first_paragraph = rule.explanation.split("\n\n").next().unwrap_or_default();
    let description = neutral_syntax::shortened(&format!("{} {first_paragraph}", rule.summary), 1000);
    json!({
        "id": rule.name,
        "shortDescription": {"text": rule.summary},
        "fullDescription": {"text": description},
        "help": {"text": format!("{} {}", rule.summary, rule.explanation), "markdown": markdown},
        "defaultConfiguration": {"level": level(rule.severity)},
        "properties": properties(rule),
    })
}

fn properties(rule: &Rule) -> Value {
    if let Some(weakness) = weaknesses::of(rule) {
        let cwe = format!("external/cwe/cwe-{:03}", weakness.cwe);
        return json!({"tags": ["security", cwe], "security-severity": weakness.severity});
    }
    let tag = match rule.severity {
        _ if rule.name.starts_with("a11y-") => "accessibility",
        Severity::Hint => "maintainability",
        _ => "correctness",
    };
    let severity = if rule.severity.fails_the_run() { rule.severity.name() } else { "recommendation" };
    json!({"tags": [tag], "problem.severity": severity})
}

fn level(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Info | Severity::Hint => "note",
    }
}

/// In SARIF a brace starts a placeholder and a bracket can start a link, so those of users' text are escaped.
fn message(text: &str) -> Value {
    let text = text.replace('{', "{{").replace('}', "}}");
    json!({"text": if text.contains("](") { text.replace('[', "\\[").replace(']', "\\]") } else { text }})
}

fn artifact(report: &Report, path: &Path) -> Value {
    let uri = utf8_percent_encode(&report.path_in_repository(path), ENCODED_IN_PATHS).to_string();
    json!({"uri": uri, "uriBaseId": "%SRCROOT%"})
}

fn region(report: &Report, place: &Place) -> Value {
    let Shown { start, end, .. } = report.show(place);
    json!({"startLine": start.line, "startColumn": start.column, "endLine": end.line, "endColumn": end.column})
}

fn location(report: &Report, place: &Place, text: Option<&str>) -> Value {
    let physical = json!({"artifactLocation": artifact(report, &place.path), "region": region(report, place)});
    let mut location = json!({"physicalLocation": physical});
    text.inspect(|text| location["message"] = message(text));
    location
}

/// `None` for a fix that creates or moves a file, which SARIF cannot say.
fn fix(report: &Report, fix: &Fix) -> Option<Value> {
    let change = &fix.change;
    if !change.created.is_empty() || !change.moved.is_empty() || change.edits.is_empty() {
        return None;
    }
    let mut by_file: BTreeMap<&Path, Vec<Value>> = BTreeMap::new();
    for edit in &change.edits {
        let replacement = json!({"deletedRegion": region(report, &edit.place), "insertedContent": {"text": edit.text}});
        by_file.entry(&edit.place.path).or_default().push(replacement);
    }
    let changes = by_file
        .into_iter()
        .map(|(path, replacements)| json!({"artifactLocation": artifact(report, path), "replacements": replacements}));
    Some(json!({"description": message(&fix.title), "artifactChanges": changes.collect::<Value>()}))
}

fn result(report: &Report, finding: &Diagnostic) -> Value {
    let mut result = json!({
        "ruleId": finding.rule.name,
        "ruleIndex": REGISTRY.rules().position(|rule| rule == finding.rule),
        "level": level(finding.severity),
        "message": message(&finding.message),
        "locations": [location(report, &finding.place, None)],
    });
    let steps = || finding.related.iter().map(|step| location(report, &step.place, Some(&step.message)));
    if !finding.related.is_empty() {
        let numbered = steps().enumerate().map(|(index, mut step)| {
            step["id"] = (index + 1).into();
            step
        });
        result["relatedLocations"] = numbered.collect();
    }
    if finding.is_flow {
        let way = steps().chain([location(report, &finding.place, Some(finding.rule.summary))]);
        result["codeFlows"] =
            json!([{"threadFlows": [{"locations": way.map(|step| json!({"location": step})).collect::<Value>()}]}]);
    }
    let mut fixes: Vec<Value> = finding.fixes.iter().filter_map(|offered| fix(report, offered)).collect();
    fixes.dedup();
    if !fixes.is_empty() {
        result["fixes"] = fixes.into();
    }
    result
}
