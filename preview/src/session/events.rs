//! What the user and the editor do to a session.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use neutral_analysis::{Subject, config};
use neutral_syntax::Span;

use super::{Event, Session};
use crate::assets::Site;
use crate::messages::{Command, Report};

impl Session {
    pub(super) fn take(&mut self, event: Event) {
        match event {
            Event::Command(command) => self.obey(command),
            Event::Changed(path) => self.note_change(&path),
            Event::Cursor(path, offset) => self.move_cursor(path, offset),
        }
    }

    fn move_cursor(&mut self, path: PathBuf, offset: usize) {
        if path != self.selection.focused && self.link.is_template(&path) {
            self.focus(&path);
        }
        self.cursor = Some((path, offset));
        self.pending.outline = true;
    }

    fn focus(&mut self, path: &Path) {
        self.selection.focused = path.to_owned();
        self.pending.state = true;
        if self.selection.is_pinned || self.display.uses(path) {
            return;
        }
        self.turn_to_focused();
        self.selection.search_anew();
        self.choices.request = None;
        self.visit_anew();
    }

    fn turn_to_focused(&mut self) {
        if self.selection.file != self.selection.focused {
            self.link.release(&self.selection.file);
            self.selection.file = self.selection.focused.clone();
        }
    }

    fn visit_anew(&mut self) {
        self.pending.render = true;
        self.pending.new_visit = true;
    }

    /// Faults that come with the data are no reason to hold the page back.
    fn render_with_other_data(&mut self) {
        self.pending.render = true;
        self.display.tolerate_faults();
    }

    fn note_change(&mut self, path: &Path) {
        let is_settings = path.ends_with(config::FILE_NAME);
        let urls = if is_settings { self.assets.clear() } else { self.assets.outdated_by(path) };
        if !urls.is_empty() {
            self.link.send(&Report::StaleAssets { urls });
        }
        if is_settings || self.can_affect_the_page(path) {
            self.pending.render = true;
            if path != self.selection.file {
                self.selection.candidates = None;
            }
        }
    }

    fn can_affect_the_page(&self, path: &Path) -> bool {
        if self.display.depends_on(path) {
            return true;
        }
        // Stand-ins, the gallery and the search for a page read the whole project.
        let reads_project = !matches!(self.selection.subject, Some(Subject::Named(_)));
        let is_json = path.extension().is_some_and(|extension| extension == "json");
        reads_project && (is_json || self.link.is_template(path))
    }

    fn obey(&mut self, command: Command) {
        match command {
            Command::Ready => {
                self.is_ready = true;
                self.assets.clear();
                self.visit_anew();
            }
            Command::Show { subject } => self.show(subject),
            Command::Reload => {
                self.choices.moment = SystemTime::now();
                let urls = self.assets.clear();
                self.link.send(&Report::StaleAssets { urls });
                self.visit_anew();
            }
            Command::Locale { locale } => {
                self.choices.locale = Some(locale);
                self.render_with_other_data();
            }
            Command::Request { request } => {
                self.choices.request = request.map(|request| *request);
                self.render_with_other_data();
            }
            Command::Placeholders { is_on } => {
                self.choices.shows_placeholders = is_on;
                self.render_with_other_data();
            }
            Command::Init => {
                self.write_starter();
                self.render_with_other_data();
            }
            Command::Pin { is_on } => {
                self.selection.is_pinned = is_on;
                self.pending.state = true;
            }
            Command::Asset { url } => self.serve(&url),
            Command::RequestKeys => self.suggest_request(),
            Command::Pick { version, offset } => self.pick(version, offset),
            Command::OpenFault { index } => self.open_fault(index),
        }
    }

    fn show(&mut self, subject: Subject) {
        if !matches!(subject, Subject::Named(_)) {
            self.turn_to_focused();
        }
        self.selection.choose(subject);
        self.choices.locale = None;
        self.choices.request = None;
        self.visit_anew();
    }

    fn pick(&self, version: u64, offset: usize) {
        if version == self.display.version
            && let Some(page) = &self.display.page
            && let Some((source, span)) = page.source_of(offset)
        {
            self.reveal(source, span);
        }
    }

    fn open_fault(&self, index: usize) {
        if let Some(fault) = self.display.faults.get(index)
            && let Some((source, offset)) = &fault.place
        {
            self.reveal(source.clone(), Span::at(*offset, 0));
        }
    }

    fn serve(&mut self, url: &str) {
        let entry = self.selection.entry().to_owned();
        let site = self.ask(|project, _| Site {
            files: project.snapshot(),
            root: project.root().to_owned(),
            entry,
            folders: project.asset_folders().collect(),
        });
        let content = site.and_then(|site| self.assets.load(url, &site));
        if content.is_none() {
            tracing::info!("the preview has no file that it may serve for {url}");
        }
        self.link.send(&Report::Asset { url, content });
    }

    fn suggest_request(&self) {
        let entry = match self.selection.subject {
            Some(Subject::Gallery) => self.selection.file.clone(),
            _ => self.selection.entry().to_owned(),
        };
        let request = self.ask(move |project, _| project.samples(&entry).request).unwrap_or_default();
        self.link.send(&Report::RequestKeys { request });
    }

    fn write_starter(&mut self) {
        let written = self.ask(|project, _| project.write_starter()).unwrap_or(Err("there is no project".to_owned()));
        let settings = self.selection.settings.root.join(config::FILE_NAME);
        self.link.ask_workspace(move |workspace| workspace.touch(&settings));
        self.selection.candidates = None;
        let message = match written {
            Ok(names) => {
                format!("Wrote {}. Put real values in the schema, and the page will follow.", names.join(" and "))
            }
            Err(cause) => format!("Nothing was written: {cause}."),
        };
        self.link.send(&Report::Notice { message });
    }
}
