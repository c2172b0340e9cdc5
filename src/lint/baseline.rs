//! Files of accepted findings. A finding is known by its rule, its file and the code that it marks, not by its line.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use neutral_analysis::{Diagnostic, absolute, relative, replace_file};
use neutral_syntax::{encoding, json};
use serde::{Deserialize, Serialize};

use super::Report;
use crate::output::{self, counted};

const FORMAT_VERSION: u64 = 1;
const MAX_CODE_CHARACTERS: usize = 200;

#[derive(Serialize, Deserialize)]
struct File {
    version: u64,
    findings: Vec<Entry>,
}

#[derive(Serialize, Deserialize)]
struct Entry {
    #[serde(flatten)]
    identity: Identity,
    count: usize,
}

#[derive(PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
struct Identity {
    /// Relative to the baseline's folder, so that the linter can run from anywhere.
    path: String,
    rule: String,
    /// Without whitespace, so that formatting and line endings do not matter.
    code: String,
}

pub(super) struct Baseline {
    folder: PathBuf,
    counts: BTreeMap<Identity, usize>,
}

fn folder_of(path: &Path) -> PathBuf {
    absolute(&path.join(".."))
}

fn identify(report: &Report, finding: &Diagnostic, folder: &Path) -> Identity {
    let source = report.source(&finding.place.path);
    let marked = source.as_ref().map_or("", |source| &source.text[finding.place.span]);
    let code = marked.chars().filter(|character| !character.is_whitespace()).take(MAX_CODE_CHARACTERS).collect();
    Identity { path: relative(&finding.place.path, folder), rule: finding.rule.name.to_owned(), code }
}

pub(super) fn read(path: &Path) -> Result<Baseline, String> {
    let name = path.display();
    let (text, _) = encoding::read_text(path)
        .map_err(|cause| format!("cannot read the baseline {name}: {cause}; make one with --write-baseline {name}"))?;
    let malformed = |cause: serde_json::Error| json::describe(&name, &text, "not a baseline", &cause);
    let version = serde_json::from_str::<serde_json::Value>(&text).map_err(malformed)?["version"].as_u64();
    if let Some(version) = version.filter(|&version| version != FORMAT_VERSION) {
        return Err(format!(
            "{name} is a baseline of version {version}, and this release reads version {FORMAT_VERSION}; upgrade the tools"
        ));
    }
    let mut counts = BTreeMap::new();
    for Entry { identity, count } in serde_json::from_str::<File>(&text).map_err(malformed)?.findings {
        *counts.entry(identity).or_default() += count.min(u32::MAX as usize);
    }
    Ok(Baseline { folder: folder_of(path), counts })
}

pub(super) fn write(report: &Report, path: &Path) -> Result<(), String> {
    let (folder, mut counts) = (folder_of(path), BTreeMap::new());
    for finding in &report.findings {
        *counts.entry(identify(report, finding, &folder)).or_default() += 1;
    }
    let findings = counts.into_iter().map(|(identity, count)| Entry { identity, count }).collect();
    let json = serde_json::to_string_pretty(&File { version: FORMAT_VERSION, findings }).map_err(std::io::Error::other);
    let written = json.and_then(|json| replace_file(path, (json + "\n").as_bytes()));
    written.map_err(|cause| format!("cannot write {}: {cause}", path.display()))?;
    output::note(&format!("Wrote {} to {}.", counted(report.findings.len(), "finding"), path.display()));
    Ok(())
}

impl Baseline {
    /// Each entry excuses as many findings as it counts, so a new copy of an old mistake is still reported.
    pub(super) fn remove_from(mut self, report: &mut Report) {
        let mut findings = std::mem::take(&mut report.findings);
        findings.retain(|finding| {
            let left = self.counts.get_mut(&identify(report, finding, &self.folder)).filter(|left| **left > 0);
            left.map(|left| *left -= 1).is_none()
        });
        report.findings = findings;
    }
}
