//! Findings as JSON, as GitHub's workflow commands, and as GitLab's Code Quality report.

use neutral_analysis::{Place, Severity};
use neutral_syntax::LineColumn;
use serde_json::{Value, json};

use super::{Report, Shown, fingerprints, weaknesses};
use crate::output::printable;

pub(super) fn json(report: &Report) -> String {
    let located = |mut entry: Value, place: &Place| {
        let Shown { path, start, end } = report.show(place);
        let position = |LineColumn { line, column }| json!({"line": line, "column": column});
        (entry["path"], entry["start"], entry["end"]) = (path.into(), position(start), position(end));
        entry
    };
    let findings = report.findings.iter().map(|finding| {
        let head = json!({"rule": finding.rule.name, "severity": finding.severity.name(), "message": finding.message});
        let mut entry = located(head, &finding.place);
        entry["related"] =
            finding.related.iter().map(|step| located(json!({"message": step.message}), &step.place)).collect();
        entry
    });
    format!("{:#}", findings.collect::<Value>())
}

pub(super) fn github(report: &Report) -> String {
    let data = |text: &str| printable(&text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A"));
    let property = |text: &str| data(text).replace(':', "%3A").replace(',', "%2C");
    let commands = report.findings.iter().map(|finding| {
        let level = match finding.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Info | Severity::Hint => "notice",
        };
        let Shown { start, end, .. } = report.show(&finding.place);
        let path = report.path_in_repository(&finding.place.path);
        // GitHub takes columns only for an annotation on one line.
        let columns = if start.line == end.line {
            format!(",col={},endColumn={}", start.column, end.column)
        } else {
            String::new()
        };
        let steps = finding.related.iter().map(|step| {
            let Shown { path, start, .. } = report.show(&step.place);
            format!("\n{path}:{}:{}: {}", start.line, start.column, step.message)
        });
        let message = data(&(finding.message.clone() + &steps.collect::<String>()));
        format!(
            "::{level} file={},line={},endLine={}{columns},title={}::{message}\n",
            property(&path),
            start.line,
            end.line,
            finding.rule.name
        )
    });
    commands.collect()
}

pub(super) fn gitlab(report: &Report) -> String {
    let mut issues = Vec::new();
    for (finding, fingerprint) in report.findings.iter().zip(fingerprints::of_findings(report)) {
        let is_about_security = weaknesses::of(finding.rule).is_some();
        let severity = match finding.severity {
            Severity::Error if is_about_security => "critical",
            Severity::Error => "major",
            Severity::Warning => "minor",
            Severity::Info | Severity::Hint => "info",
        };
        let Shown { start, end, .. } = report.show(&finding.place);
        let path = report.path_in_repository(&finding.place.path);
        issues.push(json!({
            "description": finding.message,
            "check_name": finding.rule.name,
            "fingerprint": fingerprint,
            "severity": severity,
            "location": {"path": path, "lines": {"begin": start.line, "end": end.line}},
        }));
    }
    format!("{:#}", Value::from(issues))
}
