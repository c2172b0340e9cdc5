//! The results of checking each file, and which of them a change makes stale.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::Diagnostic;
use crate::base::config::shapes_projects;
use crate::base::context::{Inputs, Key};
use crate::base::numbers::Numbers;

/// With this few stale files, all that can run the shown file are checked before any of its findings is shown.
const FEW: usize = 32;
/// Besides, this many of the files that have caused findings in it are.
const URGENT_CALLERS: usize = 4;

struct Checked {
    path: Arc<Path>,
    diagnostics: Vec<Diagnostic>,
    inputs: Inputs,
}

/// Files are numbered, because the sets below can hold each of them hundreds of times.
#[derive(Default)]
pub(super) struct Findings {
    numbers: FxHashMap<Arc<Path>, u32>,
    checked: Vec<Checked>,
    /// In the order in which results are quickest to store.
    stale: BTreeSet<u32>,
    dependents: FxHashMap<Key, Numbers>,
    /// For each file, the checks that found something in it.
    reporters: FxHashMap<Arc<Path>, FxHashSet<u32>>,
    /// Each file's number, by the key of its text.
    numbers_by_key: FxHashMap<Key, u32>,
    /// The files whose findings may have changed since an editor last asked.
    changed: FxHashSet<Arc<Path>>,
}

impl Checked {
    /// The files that it found something in. One may come more than once.
    fn faulty_files(&self) -> impl Iterator<Item = &Arc<Path>> {
        let runs = self.diagnostics.chunk_by(|left, right| Arc::ptr_eq(&left.place.path, &right.place.path));
        runs.map(|run| &run[0].place.path)
    }

    fn is_incomplete(&self) -> bool {
        self.diagnostics.iter().any(|found| found.rule.name == "incomplete-analysis")
    }
}

impl Findings {
    fn number(&mut self, path: Arc<Path>) -> u32 {
        *self.numbers.entry(path).or_insert_with_key(|path| {
            let number = self.checked.len() as u32;
            self.checked.push(Checked { path: path.clone(), diagnostics: Vec::new(), inputs: Inputs::default() });
            self.numbers_by_key.insert(Key::file(path), number);
            number
        })
    }

    pub(super) fn invalidate(&mut self, path: Arc<Path>) {
        let number = self.number(path);
        self.stale.insert(number);
    }

    pub(super) fn invalidate_all(&mut self) {
        self.stale.extend(self.numbers.values());
    }

    pub(super) fn invalidate_dependents(&mut self, changed: &[Key]) {
        self.stale.extend(changed.iter().filter_map(|key| self.dependents.get(key)).flat_map(|set| set.iter()));
    }

    pub(super) fn stale(&self) -> impl Iterator<Item = &Arc<Path>> {
        self.stale.iter().map(|&number| &self.checked[number as usize].path)
    }

    /// The stale files that a file's findings should wait for. `includers` gives those that name a template.
    pub(super) fn urgent_for(&self, path: &Path, includers: impl Fn(&Path) -> Vec<Arc<Path>>) -> Vec<Arc<Path>> {
        let has_few = self.stale.len() <= FEW;
        let Some(&own) = self.numbers.get(path) else {
            // All the findings in a file that is no template come from the checks of others.
            let callers = self.reporters.get(path).into_iter().flatten().filter(|caller| self.stale.contains(caller));
            let urgent = if has_few { Vec::from_iter(&self.stale) } else { callers.take(URGENT_CALLERS).collect() };
            return urgent.into_iter().map(|&number| self.checked[number as usize].path.clone()).collect();
        };
        let mut urgent = vec![own];
        let mut searched = 0;
        while has_few && searched < urgent.len() {
            let above = includers(&self.checked[urgent[searched] as usize].path);
            for number in above.iter().filter_map(|includer| self.numbers.get(includer)) {
                if self.stale.contains(number) && !urgent.contains(number) {
                    urgent.push(*number);
                }
            }
            searched += 1;
        }
        let callers = self.reporters.get(path).into_iter().flatten();
        let callers = callers.filter(|caller| self.stale.contains(caller) && !urgent.contains(caller));
        urgent.extend(Vec::from_iter(callers.take(if has_few { FEW } else { URGENT_CALLERS })));
        urgent.retain(|number| self.stale.contains(number));
        urgent.into_iter().map(|number| self.checked[number as usize].path.clone()).collect()
    }

    pub(super) fn remove(&mut self, path: &Arc<Path>) {
        self.store(path.clone(), Vec::new(), Inputs::default());
    }

    pub(super) fn store(&mut self, path: Arc<Path>, diagnostics: Vec<Diagnostic>, inputs: Inputs) {
        let number = self.number(path.clone());
        self.stale.remove(&number);
        let old = std::mem::replace(&mut self.checked[number as usize], Checked { path, diagnostics, inputs });
        let new = &self.checked[number as usize];
        if old.inputs.keys != new.inputs.keys {
            for key in old.inputs.keys.iter().filter(|key| new.inputs.keys.binary_search(key).is_err()) {
                if self.dependents.get_mut(key).is_some_and(|set| set.remove(number) && set.is_empty()) {
                    self.dependents.remove(key);
                }
            }
            for &key in &new.inputs.keys {
                self.dependents.entry(key).or_default().insert(number);
            }
        }
        for path in old.faulty_files() {
            self.reporters.get_mut(path).map(|set| set.remove(&number));
        }
        for path in new.faulty_files() {
            self.reporters.entry(path.clone()).or_default().insert(number);
        }
        for check in [&old, new] {
            self.changed.insert(check.path.clone());
            self.changed.extend(check.faulty_files().cloned());
            // It decides whether a suppression counts as unused in each file that it read.
            if check.is_incomplete() {
                let read = check.inputs.keys.iter().filter_map(|key| self.numbers_by_key.get(key));
                self.changed.extend(read.map(|&number| self.checked[number as usize].path.clone()));
            }
        }
    }

    pub(super) fn take_changed(&mut self) -> FxHashSet<Arc<Path>> {
        std::mem::take(&mut self.changed)
    }

    /// Whether every check that read this file got through it. One that has never run may yet read it.
    pub(super) fn is_complete_for(&self, path: &Path) -> bool {
        let stops_short = |found: &Diagnostic| match found.rule.name {
            "incomplete-analysis" => true,
            "syntax-error" | "unsupported-php" => *found.place.path == *path,
            _ => false,
        };
        let mut readers = self.dependents.get(&Key::file(path)).into_iter().flat_map(|set| set.iter());
        let has_run = |&number: &u32| !self.checked[number as usize].inputs.keys.is_empty();
        self.stale.iter().all(has_run)
            && readers.all(|&number| !self.checked[number as usize].diagnostics.iter().any(stops_short))
    }

    /// The findings in other files whose data passes through this one, and in the settings that it relies on.
    pub(super) fn caused_by(&self, path: &Path) -> impl Iterator<Item = &Diagnostic> {
        let found = self.numbers.get(path).into_iter().flat_map(|&number| &self.checked[number as usize].diagnostics);
        found.filter(move |found| {
            let passes_through = found.related.iter().any(|step| *step.place.path == *path);
            *found.place.path != *path && (passes_through || shapes_projects(&found.place.path))
        })
    }

    /// The files whose checks found something in this one, by path.
    pub(super) fn reporters_of(&self, path: &Path) -> Vec<&Arc<Path>> {
        let numbers = self.reporters.get(path).into_iter().flatten();
        let mut paths: Vec<_> = numbers.map(|&number| &self.checked[number as usize].path).collect();
        paths.sort();
        paths
    }

    /// The findings in a file that is no template. A check that is stale may point at text that is gone.
    pub(super) fn located_in_other(&self, path: &Path) -> Vec<Diagnostic> {
        self.located(path, |number| !self.stale.contains(&number))
    }

    pub(super) fn located_in(&self, path: &Path, edited_at: u64) -> Vec<Diagnostic> {
        // A check from before the file's last edit would point at the wrong text.
        self.located(path, |number| self.checked[number as usize].inputs.revision >= edited_at)
    }

    /// One finding for each rule and place. Of several, the gravest with the shortest path is kept.
    fn located(&self, path: &Path, is_current: impl Fn(u32) -> bool) -> Vec<Diagnostic> {
        let numbers = self.reporters.get(path).into_iter().flatten().filter(|&&number| is_current(number));
        let current = numbers.map(|&number| &self.checked[number as usize]);
        let mut found: Vec<_> =
            current.flat_map(|check| &check.diagnostics).filter(|found| *found.place.path == *path).collect();
        found.sort_by_key(|found| {
            (found.place.span, found.rule.name, found.severity, found.related.len(), &found.related, &found.message)
        });
        found.dedup_by(|next, kept| {
            // A computed name can load several files, and each has faults of its own.
            let is_about_a_file = matches!(next.rule.name, "invalid-json" | "unsupported-encoding");
            next.place.span == kept.place.span
                && next.rule == kept.rule
                && (!is_about_a_file || next.message == kept.message)
        });
        found.into_iter().cloned().collect()
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::Fixture;

    #[test]
    fn an_edited_file_waits_for_the_pages_that_run_it_and_for_no_others() {
        let mut fixture = Fixture::new(
            "//- module.ini\nname=\"Club\"\n//- _name.html\n{{$name}}\n\
             //- _row.html\n{{:include file=\"./_name.html\"}}\n\
             //- index.html\n{{:include file=\"./_row.html\" name=$_GET.name}}{{:save label=\"Saw\"}}\n\
             //- list.html\n{{#load type=\"tool\"}}{{$label}}{{/load}}",
        );
        let path = fixture.path("_name.html");
        fixture.diagnostics();
        fixture.workspace.set_text(&path, "{{$name|raw}}".into(), None);
        let project = fixture.workspace.project_mut(&path).unwrap();
        assert!(project.refresh_file(&path, None));

        assert!(project.diagnostics(&path).iter().any(|found| found.rule.name == "unescaped-request-data"));
        let stale = Vec::from_iter(project.findings.stale().map(|path| path.file_name().unwrap()));
        assert_eq!(stale, ["list.html"]);
    }

    #[test]
    fn a_page_that_loads_documents_is_checked_again_only_for_a_file_that_can_save() {
        let mut fixture = Fixture::new(
            "//- module.ini\nname=\"Club\"\n//- _form.html\nSoon\n\
             //- index.html\n{{:include file=\"./_form.html\"}}\n\
             //- list.html\n{{#load}}{{$label|raw}}{{/load}}",
        );
        let (form, list) = (fixture.path("_form.html"), fixture.path("list.html"));
        fixture.diagnostics();
        fixture.workspace.set_text(&form, "Later".into(), None);
        assert!(fixture.workspace.project(&list).unwrap().findings.stale().all(|path| **path != *list));

        fixture.workspace.set_text(&form, "{{:save label=$_POST.label}}".into(), None);
        let project = fixture.workspace.project_mut(&list).unwrap();
        project.refresh();
        assert!(project.diagnostics(&list).iter().any(|found| found.rule.name == "unescaped-request-data"));
    }
}
