//! Files of accepted findings. A finding is known by its rule, its file and the code that it marks, not by its line.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use neutral_analysis::{Diagnostic, REGISTRY, create_file, relative, replace_file, unique_name};
use neutral_syntax::{encoding, json};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::only::Only;
use super::{Report, is_unreadable};
use crate::output::{self, counted};
use crate::selection::Selection;
use crate::signals::uninterrupted;

const FORMAT_VERSION: u64 = 1;

#[derive(Serialize, Deserialize)]
struct File {
    version: u64,
    findings: Vec<Entry>,
    #[serde(flatten)]
    remarks: Remarks,
}

#[derive(Serialize, Deserialize)]
struct Entry {
    /// Relative to the baseline's folder, so that the linter can run from anywhere.
    path: String,
    rule: String,
    /// Without whitespace, so that formatting and line endings do not matter.
    code: String,
    count: usize,
    #[serde(flatten)]
    remarks: Remarks,
}

/// Keys that the user has added, such as a reason.
type Remarks = Map<String, Value>;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Identity {
    /// As [`unique_name`] gives it.
    file: PathBuf,
    rule: String,
    code: String,
}

pub(super) struct Baseline {
    path: PathBuf,
    exists: bool,
    /// With its links resolved, as the files are.
    folder: PathBuf,
    entries: BTreeMap<Identity, Entry>,
    remarks: Remarks,
}

/// Asks the disk once for each file, however many findings it has.
#[derive(Default)]
struct UniqueNames(HashMap<PathBuf, PathBuf>);

impl UniqueNames {
    fn of(&mut self, path: &Path) -> PathBuf {
        self.0.entry(path.to_owned()).or_insert_with(|| unique_name(path)).clone()
    }

    fn identify(&mut self, report: &Report, finding: &Diagnostic) -> Identity {
        let code = report.marked_code(finding);
        Identity { file: self.of(&finding.place.path), rule: finding.rule.name.to_owned(), code }
    }
}

impl Baseline {
    fn empty(path: &Path, exists: bool) -> Baseline {
        let mut folder = unique_name(path);
        folder.pop();
        Baseline { path: path.to_owned(), exists, folder, entries: BTreeMap::new(), remarks: Remarks::new() }
    }

    pub(super) fn read(path: &Path) -> Result<Baseline, String> {
        let name = path.display();
        match encoding::read_text(path) {
            Ok((text, _)) => Baseline::parse(path, &text),
            Err(cause) => {
                Err(format!("cannot read the baseline {name}: {cause}; make one with --write-baseline {name}"))
            }
        }
    }

    /// The baseline that a run is about to write. Fails if another kind of file has the name.
    pub(super) fn read_for_update(path: &Path) -> Result<Baseline, String> {
        let text = match encoding::read_text(path) {
            Ok((text, _)) => text,
            Err(cause) if cause.kind() == ErrorKind::NotFound && !path.is_symlink() => {
                return Ok(Baseline::empty(path, false));
            }
            Err(cause) => return Err(format!("cannot write {}: {cause}", path.display())),
        };
        // Scripts pass the empty file that `mktemp` has made.
        let is_template = REGISTRY.detect(path, || None).is_some();
        if text.is_empty() && !is_template && !path.ends_with(neutral_analysis::config::FILE_NAME) {
            return Ok(Baseline::empty(path, true));
        }
        Baseline::parse(path, &text)
            .map_err(|cause| format!("{cause}; it is left as it is, so name another file after --write-baseline"))
    }

    fn parse(path: &Path, text: &str) -> Result<Baseline, String> {
        let name = path.display();
        let malformed = |cause: serde_json::Error| json::describe(&name, text, "not a baseline", &cause);
        let version = serde_json::from_str::<Value>(text).map_err(malformed)?["version"].as_u64();
        if let Some(version) = version.filter(|&version| version != FORMAT_VERSION) {
            return Err(format!(
                "{name} is a baseline of version {version}, and this release reads version {FORMAT_VERSION}; upgrade the tools"
            ));
        }
        let file: File = serde_json::from_str(text).map_err(malformed)?;
        let mut baseline = Baseline { remarks: file.remarks, ..Baseline::empty(path, true) };
        let mut names = UniqueNames::default();
        for entry in file.findings {
            let file = names.of(&baseline.folder.join(&entry.path));
            let identity = Identity { file, rule: entry.rule.clone(), code: entry.code.clone() };
            match baseline.entries.get_mut(&identity) {
                Some(twin) => twin.count = twin.count.saturating_add(entry.count),
                None => drop(baseline.entries.insert(identity, entry)),
            }
        }
        Ok(baseline)
    }

    /// Each entry excuses as many findings as it counts, so a new copy of an old mistake is still reported.
    pub(super) fn remove_from(mut self, report: &mut Report) {
        let mut names = UniqueNames::default();
        for finding in std::mem::take(&mut report.findings) {
            match self.entries.get_mut(&names.identify(report, &finding)) {
                Some(entry) if entry.count > 0 && !is_unreadable(&finding) => entry.count -= 1,
                _ => report.findings.push(finding),
            }
        }
    }

    /// Accepts a run's findings. The entries of the files and the rules that it did not check stay.
    pub(super) fn update(mut self, report: &Report, selection: &Selection, only: Only) -> Result<(), String> {
        let mut names = UniqueNames::default();
        let mut checked: HashSet<PathBuf> = selection.files.iter().map(|file| names.of(file)).collect();
        let mut found: BTreeMap<Identity, usize> = BTreeMap::new();
        for finding in &report.findings {
            if is_unreadable(finding) {
                checked.remove(&names.of(&finding.place.path));
            } else {
                *found.entry(names.identify(report, finding)).or_default() += 1;
            }
        }
        let accepted: usize = found.values().sum();

        let wanted: Vec<PathBuf> = selection.wanted.iter().filter_map(|path| real_folder(path)).collect();
        for (identity, entry) in self.entries.iter_mut().filter(|(identity, _)| only.has(&identity.rule)) {
            let was_looked_for = wanted.iter().any(|folder| identity.file.starts_with(folder));
            let is_json = identity.file.extension().is_some_and(|extension| extension == "json");
            if checked.contains(&identity.file) || (was_looked_for && (is_json || is_gone(&identity.file))) {
                entry.count = 0;
            }
        }
        for (identity, count) in found {
            let entry = self.entries.entry(identity).or_insert_with_key(|identity| Entry {
                path: relative(&identity.file, &self.folder),
                rule: identity.rule.clone(),
                code: identity.code.clone(),
                count: 0,
                remarks: Remarks::new(),
            });
            // Of a file that was not checked, a run sees only what the checked ones cause in it.
            entry.count = entry.count.max(count);
        }

        let total = self.entries.values().fold(0, |total: usize, entry| total.saturating_add(entry.count));
        let mut summary = format!("Wrote {} to {}", counted(accepted, "finding"), self.path.display());
        if total > accepted {
            let left_out = if only.0.is_empty() { "files" } else { "files or rules" };
            summary += &format!(", and kept {} of {left_out} that were not checked", total - accepted);
        }
        self.write()?;
        output::note(&format!("{summary}."));
        Ok(())
    }

    fn write(self) -> Result<(), String> {
        let mut findings: Vec<Entry> = self.entries.into_values().filter(|entry| entry.count > 0).collect();
        findings.sort_by(|left, right| left.path.cmp(&right.path));
        let file = File { version: FORMAT_VERSION, findings, remarks: self.remarks };
        let save = if self.exists { replace_file } else { create_file };
        serde_json::to_string_pretty(&file)
            .map_err(std::io::Error::other)
            .and_then(|json| uninterrupted(|| save(&self.path, (json + "\n").as_bytes())))
            .map_err(|cause| format!("cannot write {}: {cause}", self.path.display()))
    }
}

/// What the unique names of a folder's files start with. `None` for anything but a folder.
fn real_folder(path: &Path) -> Option<PathBuf> {
    let real = neutral_analysis::absolute(&path.canonicalize().ok()?);
    real.is_dir().then_some(real)
}

fn is_gone(file: &Path) -> bool {
    file.symlink_metadata().is_err_and(|cause| matches!(cause.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory))
}
