//! First settings for a project that has none.

use std::fmt::Write as _;
use std::io;

use serde_json::{Value, json};

use crate::base::{config, paths};
use crate::project::{Project, saving};

const MOST_PREVIEWS: usize = 20;
const SCHEMA_FILE: &str = "schema.json";

impl Project {
    /// Writes a `neutral.toml` and, unless the project has one, a schema with a stand-in for each variable in use.
    /// Returns the names of the new files. It replaces nothing, and leaves nothing behind if it fails.
    pub fn write_starter(&self) -> Result<Vec<String>, String> {
        let files = self.starter();
        for (index, (name, text)) in files.iter().enumerate() {
            if let Err(cause) = saving::create_file(&self.root().join(name), text.as_bytes()) {
                files[..index].iter().for_each(|(name, _)| drop(std::fs::remove_file(self.root().join(name))));
                return Err(match cause.kind() {
                    io::ErrorKind::AlreadyExists => format!("{name} exists already, and is left as it is"),
                    _ => format!("cannot write {name}: {cause}"),
                });
            }
        }
        Ok(files.into_iter().map(|(name, _)| name).collect())
    }

    /// Why the `schema.json` that is there cannot be read, so that [`Project::write_starter`] passes it over.
    pub fn starter_schema_problem(&self) -> Option<String> {
        match self.read(&self.root().join(SCHEMA_FILE)) {
            Ok(source) => serde_json::from_str::<Value>(&source.text)
                .err()
                .map(|cause| neutral_syntax::json::describe(SCHEMA_FILE, &source.text, "not valid JSON", &cause)),
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => None,
            Err(cause) => Some(format!("cannot read {SCHEMA_FILE}: {cause}")),
        }
    }

    fn starter(&self) -> Vec<(String, String)> {
        let mut files = Vec::new();
        let mut schema = SCHEMA_FILE.to_owned();
        if !self.source(&self.root().join(&schema)).is_some_and(|source| is_schema(&source.text)) {
            let numbered = (2..).map(|number| format!("schema-{number}.json"));
            let is_free = |name: &String| self.root().join(name).symlink_metadata().is_err();
            schema = std::iter::once(schema).chain(numbered).find(is_free).unwrap_or_default();
            files.push((schema.clone(), format!("{:#}\n", json!({"data": self.starter_data()}))));
        }
        let quoted = |text: &str| toml::Value::from(text).to_string();
        let mut settings = format!(
            "version = 1\n\n# What the application gives its templates. The preview, completion and the linter read it.\n\
             schemas = [{}]\n",
            quoted(&schema)
        );
        let pages = self.templates().filter(|path| self.is_page(path));
        let mut pages: Vec<String> = pages.map(|path| paths::relative(path, self.root())).collect();
        pages.sort_by_cached_key(|page| (page.matches('/').count(), !page.contains("index."), page.clone()));
        pages.truncate(MOST_PREVIEWS);
        for page in &pages {
            let name = shortest_name(page, &pages).to_owned();
            let is_bare = !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || matches!(c, '-' | '_'));
            let key = if is_bare { name } else { Value::from(name).to_string() };
            let _ = write!(settings, "\n[previews.{key}]\ntemplate = {}\n", quoted(page));
        }
        files.push((config::FILE_NAME.to_owned(), settings));
        files
    }
}

/// As little of a page's path as tells it from the others.
fn shortest_name<'a>(page: &'a str, pages: &[String]) -> &'a str {
    fn tails(page: &str) -> impl Iterator<Item = &str> {
        let stem = page.rsplit_once('.').map_or(page, |(stem, _)| stem);
        stem.rmatch_indices('/').map(|(at, _)| &stem[at + 1..]).chain([stem])
    }
    let is_shared = |name: &str| pages.iter().any(|other| other != page && tails(other).any(|tail| tail == name));
    tails(page).find(|name| !is_shared(name)).unwrap_or(page)
}

fn is_schema(text: &str) -> bool {
    let value: Value = serde_json::from_str(text).unwrap_or_default();
    ["data", "inherit", "config"].iter().any(|part| value[part].is_object())
}
