//! The files that the previews in `neutral.toml` name.

use neutral_syntax::{Span, quoted};

use super::Project;
use crate::base::spelling::{self, Suggestion};
use crate::base::{Diagnostic, Severity, config};
use crate::lints::near_files::names_near;
use crate::lints::rules::MISSING_FILE;

impl Project {
    /// A finding in `neutral.toml` for each that does not exist. All else works without it, so it is only a warning.
    pub fn missing_preview_files(&self) -> Vec<Diagnostic> {
        let mut found = Vec::new();
        let previews = &self.settings.config.previews;
        let Some(settings) = self.source(&self.root().join(config::FILE_NAME)) else { return found };
        let cx = self.context();
        for (preview_name, preview) in previews {
            for named in std::iter::once(&preview.template).chain(&preview.schemas) {
                let path = self.settings.resolve(named);
                if cx.exists(&path) {
                    continue;
                }
                let name = named.to_string_lossy();
                let mut places = settings.text.match_indices(&*name).map(|(at, _)| Span::at(at, name.len()));
                let is_free = |span: &Span| {
                    let is_whole = settings.text[..span.start()].ends_with(['"', '\'']);
                    is_whole && found.iter().all(|other: &Diagnostic| other.place.span != *span)
                };
                let place = settings.place(places.find(is_free).unwrap_or_default());
                let others = names_near(&cx, &name, &path);
                let near = spelling::suggest(&name, others.iter().map(String::as_str));
                let near = near.map(|near| Suggestion { is_certain: false, ..near });
                let message =
                    format!("there is no file {}, so the preview {} fails", quoted(&name), quoted(preview_name));
                let finding =
                    Diagnostic::for_word(&MISSING_FILE, place, message, near, "paths start at this file's folder");
                found.push(Diagnostic { severity: Severity::Warning, ..finding });
            }
        }
        self.apply_levels(&settings.path, &mut found);
        found
    }
}
