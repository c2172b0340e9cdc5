//! Changes on disk, each with a notification that an editor might send.

use serde_json::{Value, json};

use crate::material::EXAMPLES;
use crate::session::Session;

/// Folders move between the two names of a pair. The last holds a whole project.
const FOLDER_PAIRS: [[&str; 2]; 5] = [
    ["site/pages", "site/drafts"],
    ["site/locale", "site/parts"],
    ["brindille/parts", "brindille/drafts"],
    ["broke/templates/parts", "broke/templates/drafts"],
    ["layout", "layout-moved"],
];

impl Session {
    pub(crate) fn change_the_disk(&mut self) {
        let name = match self.random.u8(..16) {
            0 => ".gitignore".to_owned(),
            1 => "brindille/module.ini".to_owned(),
            _ => self.any_name(),
        };
        match self.random.u8(..20) {
            _ if name.contains(':') => self.report("workspace/didCreateFiles", &name, 1),
            0..6 => self.write(&name),
            6..10 => self.save(&name),
            10..13 => self.delete(&name),
            13..15 => self.rename_template(),
            15..19 => self.rename_folder(),
            _ => self.change_workspace_folders(),
        }
    }

    fn report(&mut self, operation: &str, name: &str, kind: u8) {
        let uri = self.uri(name);
        match self.random.bool() {
            true => self.notify(operation, json!({"files": [{"uri": uri}]})),
            false => self.notify("workspace/didChangeWatchedFiles", json!({"changes": [{"uri": uri, "type": kind}]})),
        }
    }

    pub(crate) fn write(&mut self, name: &str) {
        let text = self.material.content(name, &mut self.random);
        self.site.write(name, &text);
        let existed = self.disk.insert(name.to_owned(), text).is_some();
        self.report("workspace/didCreateFiles", name, if existed { 2 } else { 1 });
    }

    fn save(&mut self, name: &str) {
        if let Some(document) = self.open.get(name) {
            self.site.write(name, &document.text);
            self.disk.insert(name.to_owned(), document.text.clone());
        }
        let uri = self.uri(name);
        self.notify("textDocument/didSave", json!({"textDocument": {"uri": uri}}));
    }

    /// A template stays open, as it does in editors.
    fn delete(&mut self, name: &str) {
        if self.disk.remove(name).is_some() {
            std::fs::remove_file(self.site.root.join(name)).unwrap();
        }
        if name.ends_with(".toml") {
            self.close(name);
        }
        self.report("workspace/didDeleteFiles", name, 3);
    }

    fn rename_template(&mut self) {
        let example = self.random.choice(&EXAMPLES).unwrap();
        let [old, new] =
            [(); 2].map(|()| format!("{}/{}", example.folder, self.random.choice(example.spare_names).unwrap()));
        self.rename(&old, &new);
    }

    fn rename_folder(&mut self) {
        let [old, new] = self.random.choice(FOLDER_PAIRS).unwrap();
        let has_files = self.disk.keys().any(|name| name.starts_with(&format!("{new}/")));
        if has_files { self.rename(new, old) } else { self.rename(old, new) }
    }

    /// What has the new name is replaced.
    fn rename(&mut self, old: &str, new: &str) {
        let is_in = |name: &str, place: &str| name == place || name.starts_with(&format!("{place}/"));
        let files = json!({"files": [{"oldUri": self.uri(old), "newUri": self.uri(new)}]});
        self.request("workspace/willRenameFiles", files.clone());
        let (from, to) = (self.site.root.join(old), self.site.root.join(new));
        if old == new || !from.exists() {
            return;
        }
        // Windows moves no folder in which a file is being read, and a server that has answered reads least.
        self.await_answers();
        let settings =
            self.open.keys().filter(|name| name.ends_with(".toml") && (is_in(name, old) || is_in(name, new)));
        settings.cloned().collect::<Vec<_>>().iter().for_each(|name| self.close(name));
        if to.is_dir() {
            std::fs::remove_dir_all(&to).unwrap();
        }
        std::fs::create_dir_all(to.parent().unwrap()).unwrap();
        let moved = (0..1000).any(|_| std::fs::rename(&from, &to).inspect_err(|_| std::thread::yield_now()).is_ok());
        assert!(moved, "cannot move {old} to {new}");
        self.disk.retain(|name, _| !is_in(name, new));
        let moved: Vec<_> = self.disk.extract_if(.., |name, _| is_in(name, old)).collect();
        self.disk.extend(moved.into_iter().map(|(name, text)| (name.replacen(old, new, 1), text)));
        self.notify("workspace/didRenameFiles", files);
    }

    /// One more folder comes and goes.
    fn change_workspace_folders(&mut self) {
        let folder = json!([{"uri": self.uri("site"), "name": "site"}]);
        for (added, removed) in [(&folder, &json!([])), (&Value::Array(Vec::new()), &folder)] {
            self.notify("workspace/didChangeWorkspaceFolders", json!({"event": {"added": added, "removed": removed}}));
        }
    }
}
