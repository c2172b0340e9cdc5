//! `neutral init`.

use std::path::PathBuf;

use neutral_analysis::{REGISTRY, Workspace, absolute, relative};

use crate::{Outcome, Verdict, output};

/// Write a first neutral.toml, and a schema with the variables that the templates use.
#[derive(clap::Args)]
#[command(after_help = "No file that exists is replaced.

Examples:
  neutral init         # for the working folder
  neutral init views   # for another one")]
pub struct Arguments {
    /// The project's folder
    #[arg(default_value = ".", value_hint = clap::ValueHint::DirPath)]
    folder: PathBuf,
}

pub(crate) fn run(arguments: Arguments) -> Outcome {
    let folder = absolute(&arguments.folder);
    if !folder.is_dir() {
        return Err(format!("{} is not a folder", arguments.folder.display()));
    }
    let mut workspace = Workspace::new(&REGISTRY, vec![folder.clone()], None);
    let project = workspace.load(&folder);
    if project.root() != folder {
        let root = relative(project.root(), &crate::working_folder()?);
        return Err(format!("this folder belongs to the project in `{root}`, which has a neutral.toml already"));
    } else if project.templates().next().is_none() {
        return Err(format!("there are no templates in {}", arguments.folder.display()));
    }
    let passed_over = project.starter_schema_problem();
    let names = crate::signals::uninterrupted(|| project.write_starter())?.join(" and ");
    passed_over.inspect(|problem| output::warning(problem));
    output::print(&format!("Wrote {names}. Put real values in the schema, then try `neutral preview` on a page.\n"))?;
    Ok(Verdict::Fine)
}
