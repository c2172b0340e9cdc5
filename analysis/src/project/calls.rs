//! Harm that a file's data does in another file, shown where the data is passed on. Whoever types a call does not have
//! the file that it calls in view.

use std::path::Path;

use super::Project;
use crate::base::{Diagnostic, Place, Related, paths};
use crate::lints::suppression;

impl Project {
    /// The findings of [`Project::diagnostics_caused_by`], each moved to the place where its data leaves this file.
    pub fn diagnostics_at_calls(&self, path: &Path) -> Vec<Diagnostic> {
        if self.excludes(path) {
            return Vec::new();
        }
        let mut at_calls = Vec::new();
        for found in self.findings.caused_by(path) {
            if found.is_flow
                && self.is_reported(found)
                && let Some(call) = exit_from(path, &found.related)
            {
                at_calls.push(self.moved_to(call, found));
            }
        }
        self.apply_levels(path, &mut at_calls);
        at_calls.sort_by(|left, right| identity(left).cmp(&identity(right)));
        at_calls.dedup_by(|next, kept| identity(next) == identity(kept));
        at_calls
    }

    /// Whether it is neither excluded nor suppressed where it lies. Asking for all of that file's findings would take
    /// time for each of its other callers.
    fn is_reported(&self, found: &Diagnostic) -> bool {
        let path = &*found.place.path;
        let (Some(template), Some(source)) = (self.templates.get(path), self.source(path)) else { return false };
        if self.excludes(path) {
            return false;
        }
        let language = self.language(template.language);
        let places = || language.comment_places(path);
        let mut left = vec![found.clone()];
        suppression::apply(&source, &language.comments(path), places, self.options.registry, |_| false, &mut left);
        left.contains(found)
    }

    fn moved_to(&self, call: &Place, found: &Diagnostic) -> Diagnostic {
        let file = paths::relative(&found.place.path, self.root());
        let mut moved = Diagnostic {
            place: call.clone(),
            message: format!("this is passed on to `{file}`, where {}", found.message),
            // They change the other file, and are offered there.
            fixes: Vec::new(),
            ..found.clone()
        };
        moved.relate(found.place.clone(), "it does its harm here");
        moved
    }
}

/// The last step that the data takes in a file before it first leaves it.
fn exit_from<'a>(path: &Path, steps: &'a [Related]) -> Option<&'a Place> {
    let places = steps.iter().map(|step| &step.place);
    places.skip_while(|place| *place.path != *path).take_while(|place| *place.path == *path).last()
}

/// Two ways from one call to one harm are shown as one.
fn identity(found: &Diagnostic) -> (&Place, &str, Option<&Place>) {
    (&found.place, found.rule.name, found.related.last().map(|harm| &harm.place))
}

#[cfg(test)]
mod tests {
    use crate::testing::Fixture;

    const SNIPPETS: &str = "//- snippets.ntpl\n{:snip; tab >> {:include; #/t/{:param; t :}.ntpl :} :}";
    const CALL: &str = "{:include; #/snippets.ntpl :}{:code; «{:param; t» >> {:;CONTEXT->GET->t:} :}{:snip; tab :} :}";

    #[test]
    fn each_file_that_passes_the_data_is_marked_and_no_other() {
        let others = "//- outer.ntpl\n{:include; #/a.ntpl :}";
        let mut fixture = Fixture::new(&format!("//- a.ntpl\n{CALL}\n//- b.ntpl\n{CALL}\n{others}\n{SNIPPETS}"));
        fixture.diagnostics();
        let mut marked = Vec::new();
        for path in fixture.project().templates() {
            for found in fixture.project().diagnostics_at_calls(path) {
                marked.push((fixture.name(path), found.place.span));
            }
        }
        marked.sort();
        assert_eq!(marked, fixture.marked);
    }

    #[test]
    fn an_edit_of_a_call_changes_only_its_file_and_that_of_the_harm() {
        let callers: String = (0..50).map(|number| format!("//- {number}.ntpl\n{CALL}\n")).collect();
        let mut fixture = Fixture::new(&(callers + SNIPPETS));
        fixture.diagnostics();
        assert_eq!(fixture.workspace.projects_mut()[0].take_changed_files().count(), 51);

        let path = fixture.path("7.ntpl");
        let text = format!("x{}", fixture.project().source(&path).unwrap().text);
        fixture.workspace.set_text(&path, text.into(), None);
        fixture.diagnostics();
        let changed = fixture.workspace.projects_mut()[0].take_changed_files();
        let mut names: Vec<String> = changed.map(|path| fixture.name(&path)).collect();
        names.sort();
        assert_eq!(names, ["7.ntpl", "snippets.ntpl"]);
    }
}
