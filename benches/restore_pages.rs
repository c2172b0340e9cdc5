//! `restore-pages PROJECT` prints a project's recorded Neutral pages as its application gave them to the engine: one
//! line of JSON for each. Those that call scripts are left out, since only the application can run them.

use std::error::Error;
use std::path::Path;

use neutral_recording::{DEFAULT_FOLDER, Folder};
use serde_json::json;

fn main() -> Result<(), Box<dyn Error>> {
    let project = std::env::args().nth(1).ok_or("usage: restore-pages PROJECT")?;
    let root = std::path::absolute(project)?;
    let folder = Folder::read(&root.join(DEFAULT_FOLDER), |_| {});
    if let Some(problem) = folder.problems.first() {
        return Err(problem.describe(&root).into());
    }
    let read = |path: &Path| Ok(std::fs::read_to_string(path)?.into());
    for (name, page) in &folder.pages {
        let Some(template) = page.heading.template.as_ref().filter(|path| path.ends_with(".ntpl")) else { continue };
        if !page.scripts.is_empty() || page.heading.source.is_some() {
            continue;
        }
        let working_folder = root.join(page.heading.working_folder.as_deref().unwrap_or_default());
        let schema = page.restore(&root, &read).schema;
        let template = root.join(template);
        println!("{}", json!({"name": name, "template": template, "folder": working_folder, "schema": schema}));
    }
    Ok(())
}
