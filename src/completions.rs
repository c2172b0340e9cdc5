//! `neutral completions`.

use clap::{CommandFactory, ValueEnum};
use clap_complete::Shell;

use crate::programs::{LanguageServer, Linter, Neutral};
use crate::{Outcome, Verdict, output};

/// Print a script that lets a shell complete the commands and options.
#[derive(clap::Args)]
#[command(after_help = r#"Examples:
  eval "$(neutral completions bash)"                                # in ~/.bashrc
  eval "$(neutral completions zsh)"                                 # in ~/.zshrc, after compinit
  neutral completions fish | source                                 # in config.fish
  neutral completions powershell | Out-String | Invoke-Expression   # in $PROFILE
  eval (neutral completions elvish | slurp)                         # in rc.elv
  neutral completions zsh neutral-lint > _neutral-lint              # for a folder of $fpath"#)]
pub struct Arguments {
    /// The shell that will read the script
    shell: Shell,
    /// Only this program, for a shell that loads one file for each [default: all three]
    program: Option<Name>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Name {
    Neutral,
    NeutralLint,
    NeutralLsp,
}

pub(crate) fn run(arguments: Arguments) -> Outcome {
    let names = arguments.program.as_ref().map_or(Name::value_variants(), std::slice::from_ref);
    let mut whole = String::new();
    for &name in names {
        // PowerShell allows `using` only at the top, and each of its scripts starts with the same ones.
        let is_later = !whole.is_empty();
        let is_repeated = |line: &&str| is_later && line.starts_with("using namespace ");
        whole.extend(script(name, arguments.shell).split_inclusive('\n').filter(|line| !is_repeated(line)));
    }
    output::print(&whole)?;
    Ok(Verdict::Fine)
}

fn script(name: Name, shell: Shell) -> String {
    let mut command = match name {
        Name::Neutral => Neutral::command(),
        Name::NeutralLint => Linter::command(),
        Name::NeutralLsp => LanguageServer::command(),
    };
    let (program, mut script) = (command.get_name().to_owned(), Vec::new());
    clap_complete::generate(shell, &mut command, program, &mut script);
    String::from_utf8_lossy(&script).into_owned()
}
