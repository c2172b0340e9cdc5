//! Findings as SARIF 2.1.0.

use std::collections::BTreeSet;

use neutral_analysis::{Diagnostic, LanguageInfo, Place, REGISTRY, Rule, Severity};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use super::{Report, Shown};

const ENCODED_IN_PATHS: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

pub(super) fn format(report: &Report) -> String {
    let rules: Value = REGISTRY.rules().map(|rule| descriptor(report, rule)).collect();
    let driver = json!({"name": "neutral-lint", "version": env!("CARGO_PKG_VERSION"), "rules": rules});
    let results: Value = report.findings.iter().map(|finding| result(report, finding)).collect();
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
    json!({
        "id": rule.name,
        "shortDescription": {"text": rule.summary},
        "fullDescription": {"text": rule.explanation},
        "help": {"text": rule.explanation, "markdown": markdown},
        "defaultConfiguration": {"level": level(rule.severity)},
    })
}

fn level(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Info | Severity::Hint => "note",
    }
}

/// In SARIF a bracket can start a link, so that of users' text is escaped. Braces are only special in a message
/// that has arguments, and ours have none.
fn message(text: &str) -> Value {
    json!({"text": if text.contains("](") { text.replace('[', "\\[").replace(']', "\\]") } else { text.to_owned() }})
}

fn location(report: &Report, place: &Place, text: Option<&str>) -> Value {
    let Shown { path, start, end } = report.show(place);
    let mut location = json!({"physicalLocation": {
        "artifactLocation": {"uri": utf8_percent_encode(&path, ENCODED_IN_PATHS).to_string()},
        "region": {"startLine": start.line, "startColumn": start.column, "endLine": end.line, "endColumn": end.column},
    }});
    text.inspect(|text| location["message"] = message(text));
    location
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
    result
}
