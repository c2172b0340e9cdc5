//! The server's diagnostics beside those of a fresh run of the linter.

use std::collections::{BTreeMap, BTreeSet};

use neutral_analysis::{REGISTRY, language_of_file};
use serde_json::{Value, json};

use crate::session::Session;
use crate::support::{Run, Site};
use crate::text::{as_json, lines};

/// For each file, its findings as sorted lines.
type Findings = BTreeMap<String, Vec<String>>;

fn line(rule: &Value, severity: &str, range: &Value, message: &Value) -> String {
    let at = |end: &str| format!("{}:{}", range[end]["line"], range[end]["character"]);
    format!("{}-{} {severity} {rule} {message}", at("start"), at("end"))
}

/// The linter reports harm only where it is done.
fn is_repeated_at_a_call(found: &Value) -> bool {
    found["message"].as_str().unwrap().starts_with("this is passed on to `")
}

/// The editor marks a JSON file that cannot be loaded, and each BIF that loads it. The linter names only the BIFs.
fn is_repeated_from_a_loader(found: &Value, name: &str, expected: &Findings) -> bool {
    let file_name = format!("{}`", name.rsplit('/').next().unwrap());
    let names_it = |line: &String| line.contains("invalid-json") && line.contains(&file_name);
    let mut of_others = expected.iter().filter(|(other, _)| *other != name).flat_map(|(_, lines)| lines);
    name.ends_with(".json") && found["code"] == "invalid-json" && of_others.any(names_it)
}

impl Session {
    /// Returns how many findings the two agree on.
    pub(crate) fn compare_with_the_linter(&mut self, step: u64) -> usize {
        // A preview makes a template of whatever it shows.
        self.previews.clone().iter().for_each(|id| self.close_preview(id));
        let (copy, expected) = self.lint_with_sound_settings();
        // Of a file that is only a template because another names it, the linter shows just a part.
        let is_unchecked =
            |name: &&String| !name.ends_with(".toml") && language_of_file(&REGISTRY, &copy.root.join(name)).is_none();
        let unchecked: Vec<String> = self.open.keys().filter(is_unchecked).cloned().collect();
        self.settle();
        if let Some(difference) = self.difference_from(&expected, &unchecked) {
            panic!("after step {step}, in {}:\n{difference}", copy.keep().display());
        }
        expected.values().map(Vec::len).sum()
    }

    /// An editor checks whatever is open, unless it is excluded.
    fn is_unseen_by_the_linter(&self, name: &str) -> bool {
        let is_ignored = self.text(".gitignore").lines().any(|folder| name.contains(folder));
        name.contains(':') || is_ignored
    }

    /// Lints a copy with the unsaved text, so that the server's files stay as they are.
    fn lint(&mut self) -> (Site, Run) {
        let unseen = self.open.keys().filter(|name| self.is_unseen_by_the_linter(name));
        unseen.cloned().collect::<Vec<_>>().iter().for_each(|name| self.close(name));
        let copy = self.copy();
        let run = copy.lint(&["--format", "json"]);
        (copy, run)
    }

    fn mend_settings(&mut self) {
        let settings: Vec<String> = self.disk.keys().filter(|name| name.ends_with(".toml")).cloned().collect();
        for name in settings {
            let schema =
                name.replace("neutral.toml", if name.starts_with("site") { "schema.json" } else { "samples.json" });
            for name in [name, schema] {
                self.write(&name);
                self.start_afresh(&name);
            }
        }
    }

    /// The linter refuses to run with broken settings, so they are mended first.
    fn lint_with_sound_settings(&mut self) -> (Site, Findings) {
        let (mut copy, mut run) = self.lint();
        if run.out.is_empty() {
            self.mend_settings();
            (copy, run) = self.lint();
        }
        let mut expected: Findings = self.open.keys().map(|name| (name.clone(), Vec::new())).collect();
        for finding in run.json().as_array().unwrap() {
            let name = finding["path"].as_str().unwrap();
            let range =
                json!({"start": self.position(name, &finding["start"]), "end": self.position(name, &finding["end"])});
            let found = line(&finding["rule"], finding["severity"].as_str().unwrap(), &range, &finding["message"]);
            expected.entry(name.to_owned()).or_default().push(found);
        }
        expected.values_mut().for_each(|lines| lines.sort());
        (copy, expected)
    }

    /// The linter counts characters from 1.
    fn position(&self, name: &str, place: &Value) -> Value {
        let (text, [line, column]) =
            (self.text(name), ["line", "column"].map(|key| place[key].as_u64().unwrap() as usize));
        let before = text[lines(&text)[line - 1].clone()].chars().take(column - 1);
        as_json([line - 1, before.map(|character| self.unit.width(character)).sum()])
    }

    /// Closed files count too.
    fn difference_from(&self, expected: &Findings, unchecked: &[String]) -> Option<String> {
        let names: BTreeSet<&String> = expected.keys().chain(self.published.keys()).collect();
        names.into_iter().filter(|name| !unchecked.contains(name)).find_map(|name| {
            let params = self.published.get(name).unwrap_or(&Value::Null);
            let version = json!(self.open.get(name).map(|document| document.version));
            if params["version"] != version {
                return Some(format!("{name} has diagnostics for version {}, not {version}", params["version"]));
            }
            let all = params["diagnostics"].as_array().into_iter().flatten();
            let shown = all
                .filter(|found| !is_repeated_at_a_call(found) && !is_repeated_from_a_loader(found, name, expected))
                .map(|found| {
                    let severity =
                        ["error", "warning", "info", "hint"][found["severity"].as_u64().unwrap() as usize - 1];
                    line(&found["code"], severity, &found["range"], &found["message"])
                });
            let (mut shown, wanted) = (Vec::from_iter(shown), expected.get(name).cloned().unwrap_or_default());
            shown.sort();
            let only = |these: &[String], those: &[String]| {
                these.iter().filter(|line| !those.contains(line)).cloned().collect::<Vec<_>>().join("\n  ")
            };
            (shown != wanted).then(|| {
                format!(
                    "{name}\nonly the server:\n  {}\nonly the linter:\n  {}",
                    only(&shown, &wanted),
                    only(&wanted, &shown)
                )
            })
        })
    }
}
