//! `--statistics`: how many findings each rule has.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashSet};
use std::path::Path;

use neutral_analysis::{Diagnostic, Severity};
use serde_json::{Value, json};

/// The findings of one rule at one level.
pub(super) struct Count {
    pub(super) rule: &'static str,
    pub(super) findings: usize,
    severity: Severity,
    files: usize,
    fixable: usize,
}

/// The gravest first, and of those the most frequent.
pub(super) fn count<'a>(findings: impl IntoIterator<Item = &'a Diagnostic>) -> Vec<Count> {
    let mut groups: BTreeMap<(&str, Severity), Vec<&Diagnostic>> = BTreeMap::new();
    for finding in findings {
        groups.entry((finding.rule.name, finding.severity)).or_default().push(finding);
    }
    let mut counts = Vec::new();
    for ((rule, severity), group) in groups {
        let files: HashSet<&Path> = group.iter().map(|finding| &*finding.place.path).collect();
        let fixable = group.iter().filter(|finding| super::fix::is_fixable(finding)).count();
        counts.push(Count { rule, severity, findings: group.len(), files: files.len(), fixable });
    }
    counts.sort_by_key(|count| (count.severity, Reverse(count.findings)));
    counts
}

pub(super) fn table(counts: &[Count]) -> String {
    if counts.is_empty() {
        return String::new();
    }
    let mut text = "findings  files  level    rule\n".to_owned();
    for Count { rule, severity, findings, files, fixable } in counts {
        let repairs = if *fixable > 0 { format!(" (--fix repairs {fixable})") } else { String::new() };
        text += &format!("{findings:>8}  {files:>5}  {:<7}  {rule}{repairs}\n", severity.name());
    }
    text + "\n"
}

pub(super) fn json(counts: &[Count]) -> String {
    let entries = counts.iter().map(|Count { rule, severity, findings, files, fixable }| {
        json!({"rule": rule, "severity": severity.name(), "count": findings, "files": files, "fixable": fixable})
    });
    format!("{:#}", entries.collect::<Value>())
}
