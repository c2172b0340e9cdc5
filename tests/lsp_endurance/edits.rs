//! Opening, editing and closing documents.

use serde_json::{Value, json};

use crate::material::{EXAMPLES, example_of, is_template};
use crate::session::{Document, Session};
use crate::text::as_json;

/// Past this size a document starts afresh, so that a long run keeps its pace.
const LONGEST_TEXT: usize = 4000;

/// Documents that are no files here. The server must take the Windows forms for local paths that do not exist.
const STRAYS: &[&str] = &[
    "untitled:Untitled-1",
    "untitled:/neutral-absent/new.ntpl",
    "git:/neutral-absent/a.ntpl?ref=HEAD",
    "file:///c%3A/neutral-absent/a.ntpl",
    "file:///C:/neutral-absent/a.ntpl",
    "file:///C:/neutral-absent/My%20Site/../b.layout",
    "file:///c%3A%5Cneutral-absent%5Ca.ntpl",
    "file://localhost/neutral-absent/share/a.ntpl",
    "file:////localhost/neutral-absent/a.ntpl",
    // On Windows itself this would be a network path.
    #[cfg(unix)]
    "file:///%5C%5Clocalhost%5Cneutral-absent%5Ca.ntpl",
];

impl Session {
    /// A template that may or may not exist.
    pub(crate) fn spare_name(&mut self) -> String {
        let example = self.random.choice(&EXAMPLES).unwrap();
        format!("{}/{}", example.folder, self.random.choice(example.spare_names).unwrap())
    }

    /// Any document, open or not.
    pub(crate) fn any_name(&mut self) -> String {
        match self.random.u8(..10) {
            0 => self.random.choice(STRAYS).unwrap().to_string(),
            1..4 => self.spare_name(),
            // The server reads the others from disk only.
            _ => {
                let can_be_open = |name: &&String| !name.ends_with(".ini") && !name.ends_with(".gitignore");
                let names: Vec<_> = self.material.originals.keys().filter(can_be_open).collect();
                self.random.choice(names).unwrap().clone()
            }
        }
    }

    /// Mostly an open template.
    pub(crate) fn likely_name(&mut self) -> String {
        let wants_template = self.random.u8(..8) > 0;
        let names: Vec<_> = self.open.keys().filter(|name| is_template(name) == wants_template).collect();
        let open = self.random.choice(names).cloned().filter(|_| self.random.u8(..12) > 0);
        open.unwrap_or_else(|| self.any_name())
    }

    pub(crate) fn open_or_close(&mut self) {
        let name = self.any_name();
        match self.random.u8(..3) {
            0 => self.close(&name),
            _ => self.open(&name),
        }
    }

    pub(crate) fn open_everything(&mut self) {
        let closed = self.disk.keys().filter(|name| is_template(name) && !self.open.contains_key(*name));
        closed.cloned().collect::<Vec<_>>().iter().for_each(|name| self.open(name));
    }

    /// It may be open already.
    fn open(&mut self, name: &str) {
        // Settings that are not on disk make no project.
        if name.ends_with(".toml") && !self.disk.contains_key(name) {
            return;
        }
        let text = self.disk.get(name).cloned().unwrap_or_else(|| self.material.content(name, &mut self.random));
        // The linter has no editor to tell it a file's language.
        let language = if name.contains(':') { EXAMPLES[self.random.usize(..5)].language } else { "plaintext" };
        let language = if name.ends_with(".ntpl") { EXAMPLES[example_of(name)].language } else { language };
        let version = self.next_version();
        let item = json!({"uri": self.uri(name), "languageId": language, "version": version, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": item}));
        self.open.insert(name.to_owned(), Document { version, text });
    }

    /// It need not be open.
    pub(crate) fn close(&mut self, name: &str) {
        let uri = self.uri(name);
        self.notify("textDocument/didClose", json!({"textDocument": {"uri": uri}}));
        self.open.remove(name);
    }

    pub(crate) fn edit(&mut self) {
        let name = self.likely_name();
        let mut text = self.text(&name);
        // Damaged settings silence most rules, so they are mended more often.
        if text.len() > LONGEST_TEXT || self.random.u8(..if is_template(&name) { 12 } else { 2 }) == 0 {
            return self.start_afresh(&name);
        }
        let mut changes = Vec::new();
        for _ in 0..self.random.choice([0, 1, 1, 1, 1, 1, 2, 4]).unwrap() {
            let [start, end] = self.unit.any_range(&text, &mut self.random);
            let (from, to) = (self.unit.offset(&text, start), self.unit.offset(&text, end));
            let insertion = self.material.insertion(&name, &mut self.random);
            text.replace_range(from.min(to)..from.max(to), &insertion);
            changes.push(json!({"range": {"start": as_json(start), "end": as_json(end)}, "text": insertion}));
        }
        self.send_changes(&name, changes, text);
    }

    pub(crate) fn start_afresh(&mut self, name: &str) {
        let text = self.material.content(name, &mut self.random);
        self.send_changes(name, vec![json!({"text": text})], text);
    }

    /// Changes to a document that is not open must have no effect.
    fn send_changes(&mut self, name: &str, changes: Vec<Value>, text: String) {
        let (uri, version) = (self.uri(name), self.next_version());
        let params = json!({"textDocument": {"uri": uri, "version": version}, "contentChanges": changes});
        self.notify("textDocument/didChange", params);
        self.open.entry(name.to_owned()).and_modify(|document| *document = Document { version, text });
    }
}
