//! What the user and the editor do to a session.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use neutral_analysis::{Subject, config};
use neutral_syntax::Span;

use super::{Event, Session, is_template};
use crate::assets::Site;
use crate::messages::{Command, Report};

impl Session {
    pub(super) fn take(&mut self, event: Event) {
        match event {
            Event::Command(command) => self.obey(command),
            Event::Changed(path) => self.note_change(path),
            Event::Cursor(path, offset) => {
                if path != self.focused && self.is_template(&path) {
                    self.focus(&path);
                }
                (self.cursor, self.pending.outline) = (Some((path, offset)), true);
            }
        }
    }

    fn is_template(&self, path: &Path) -> bool {
        let path = path.to_owned();
        self.ask_workspace(move |workspace| is_template(workspace, &path)).unwrap_or_default()
    }

    fn focus(&mut self, path: &Path) {
        (self.focused, self.pending.state) = (path.to_owned(), true);
        let is_used = self.shown.iter().map(|page| &page.files).chain(&self.files).any(|files| files.has(path));
        if !self.is_pinned && !is_used {
            self.turn_to_focused();
            (self.subject, self.is_settled, self.candidates) = (None, false, None);
            self.choices.request = None;
            self.visit_anew();
        }
    }

    fn turn_to_focused(&mut self) {
        if self.file != self.focused {
            self.release_file();
            self.file = self.focused.clone();
        }
    }

    fn visit_anew(&mut self) {
        (self.pending.render, self.pending.new_visit) = (true, true);
    }

    fn note_change(&mut self, path: PathBuf) {
        let is_settings = path.ends_with(config::FILE_NAME);
        let urls = if is_settings { self.assets.clear() } else { self.assets.outdated_by(&path) };
        if !urls.is_empty() {
            self.send(&Report::StaleAssets { urls });
        }
        let is_input = is_settings || self.files.as_ref().is_none_or(|files| files.depends_on(&path));
        // Stand-ins, the gallery and the search for a page read the whole project.
        let reads_project = !matches!(self.subject, Some(Subject::Named(_)));
        if is_input
            || (reads_project && (path.extension().is_some_and(|name| name == "json") || self.is_template(&path)))
        {
            self.pending.render = true;
            self.candidates.take_if(|_| path != self.file);
        }
    }

    fn obey(&mut self, command: Command) {
        match command {
            Command::Ready => {
                self.is_ready = true;
                self.assets.clear();
                return self.visit_anew();
            }
            Command::Show { subject } => {
                if !matches!(subject, Subject::Named(_)) {
                    self.turn_to_focused();
                }
                (self.subject, self.is_settled) = (Some(subject), true);
                (self.choices.locale, self.choices.request) = (None, None);
                return self.visit_anew();
            }
            Command::Reload => {
                self.choices.moment = SystemTime::now();
                let urls = self.assets.clear();
                self.send(&Report::StaleAssets { urls });
                return self.visit_anew();
            }
            Command::Locale { locale } => self.choices.locale = Some(locale),
            Command::Request { request } => self.choices.request = request.map(|request| *request),
            Command::Placeholders { is_on } => self.choices.shows_placeholders = is_on,
            Command::Init => self.write_starter(),
            Command::Pin { is_on } => return (self.is_pinned, self.pending.state) = (is_on, true),
            Command::Asset { url } => return self.serve(&url),
            Command::RequestKeys => return self.suggest_request(),
            Command::Pick { version, offset } => {
                let place =
                    self.shown.as_ref().filter(|_| version == self.version).and_then(|page| page.source_of(offset));
                return place.into_iter().for_each(|(source, span)| self.reveal(source, span));
            }
            Command::OpenFault { index } => {
                let place = self.faults.get(index).and_then(|fault| fault.place.clone());
                return place.into_iter().for_each(|(source, offset)| self.reveal(source, Span::at(offset, 0)));
            }
        }
        // The same page with other data: faults that come with the data are no reason to hold it back.
        (self.pending.render, self.faults_tolerated) = (true, usize::MAX);
    }

    /// The template that the page starts from.
    fn entry(&self) -> PathBuf {
        let is_shown = |name: &String| match &self.subject {
            Some(Subject::Named(shown)) => shown == name,
            Some(Subject::Gallery) => true,
            _ => false,
        };
        self.settings.previews.iter().find(|(name, _)| is_shown(name)).map_or(&self.file, |(_, entry)| entry).clone()
    }

    fn serve(&mut self, url: &str) {
        let entry = self.entry();
        let site = self.ask(|project, _| Site {
            files: project.snapshot(),
            root: project.root().to_owned(),
            entry,
            folders: project.asset_folders().collect(),
        });
        let content = site.and_then(|site| self.assets.load(url, &site));
        self.send(&Report::Asset { url, content });
    }

    fn suggest_request(&self) {
        let entry = if self.subject == Some(Subject::Gallery) { self.file.clone() } else { self.entry() };
        let request = self.ask(move |project, _| project.samples(&entry).request).unwrap_or_default();
        self.send(&Report::RequestKeys { request });
    }

    fn write_starter(&mut self) {
        let written = self.ask(|project, _| project.write_starter()).unwrap_or(Err("there is no project".to_owned()));
        let settings = self.settings.root.join(config::FILE_NAME);
        self.ask_workspace(move |workspace| workspace.touch(&settings));
        self.candidates = None;
        let message = match written {
            Ok(names) => {
                format!("Wrote {}. Put real values in the schema, and the page will follow.", names.join(" and "))
            }
            Err(cause) => format!("Nothing was written: {cause}."),
        };
        self.send(&Report::Notice { message });
    }
}
