//! Findings as JSON, and as GitHub's workflow commands.

use neutral_analysis::{Place, Severity};
use neutral_syntax::LineColumn;
use serde_json::{Value, json};

use super::{Report, Shown};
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
        let Shown { path, start, end } = report.show(&finding.place);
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
