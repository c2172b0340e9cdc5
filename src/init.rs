//! `neutral init`.

use std::path::PathBuf;

use neutral_analysis::{REGISTRY, Workspace, absolute, in_a_sentence, relative};

use crate::{Outcome, Verdict, output};

/// Write a first neutral.toml with the project's schemas, and stand-ins for the variables that they lack.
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
        return Err(format!(
            "this folder belongs to the project in `{root}`, which has a neutral.toml or recordings already"
        ));
    } else if project.templates().next().is_none() {
        return Err(format!("there are no templates in {}", arguments.folder.display()));
    }
    let passed_over = project.starter_schema_problem();
    let starter = project.starter();
    let names = crate::signals::uninterrupted(|| starter.write(project.root()))?;
    passed_over.inspect(|problem| output::warning(problem));
    let mut lines = vec![format!("Wrote {}.", in_a_sentence(&names, "and"))];
    lines.extend(starter.remarks.iter().map(|remark| output::printable(remark)));
    if !project.has_recordings() {
        lines.push(
            "To preview with the application's real data, run it or its tests once: `neutral record -- COMMAND`."
                .to_owned(),
        );
    }
    lines.push("Then try `neutral preview` on a template.\n".to_owned());
    output::print(&lines.join("\n"))?;
    Ok(Verdict::Fine)
}
