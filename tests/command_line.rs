//! The help and the shell completions.

mod support;

use clap::CommandFactory;
use neutral::programs::{LanguageServer, Linter, Neutral};
use support::Site;

const LANGUAGES: [&str; 5] = ["neutral", "brindille", "broke", "ebi", "layout"];

fn program(name: &str) -> (&'static str, clap::Command) {
    match name {
        "neutral" => (env!("CARGO_BIN_EXE_neutral"), Neutral::command()),
        "neutral-lint" => (env!("CARGO_BIN_EXE_neutral-lint"), Linter::command()),
        "neutral-lsp" => (env!("CARGO_BIN_EXE_neutral-lsp"), LanguageServer::command()),
        _ => panic!("there is no program {name}"),
    }
}

/// The help of each program and of each command.
fn helps(site: &Site) -> Vec<String> {
    let help = |name, command: &[&str]| site.run(program(name).0, &[command, &["--help"]].concat(), "").out;
    let mut helps = Vec::from(["neutral", "neutral-lint", "neutral-lsp"].map(|name| help(name, &[])));
    helps.extend(Neutral::command().get_subcommands().map(|command| help("neutral", &[command.get_name()])));
    helps
}

/// The words of our program in a line for a shell.
fn words(example: &str) -> Vec<String> {
    let command = &example[example.find("neutral").unwrap()..];
    shlex::split(command.split(['>', '|', ')']).next().unwrap()).unwrap()
}

#[test]
fn every_command_has_examples_and_they_work() {
    let page = [("index.ntpl", "x"), ("views/a.ntpl", "x"), ("var/cache/other", ""), ("mail.html", "{{ a }}")];
    let json = ["site.json", "request.json", "order.json"].map(|name| (name, "{}"));
    for help in helps(&Site::new(&[])) {
        let (_, examples) = help.split_once("\nExamples:\n").unwrap_or_else(|| panic!("no examples in {help}"));
        assert!(examples.lines().count() >= 2, "{help}");
        for example in examples.lines() {
            let words = words(example);
            let words: Vec<&str> = words.iter().map(String::as_str).collect();
            let (path, command) = program(words[0]);
            // These run until they are stopped, and on fixed ports.
            if ["preview", "record", "serve", "--stdio"].contains(words.get(1).unwrap_or(&"")) {
                command.try_get_matches_from(&words).unwrap_or_else(|refusal| panic!("{example}: {refusal}"));
                continue;
            }
            let site = Site::new(&[&page[..], &json, &[("known.json", r#"{"version": 1, "findings": []}"#)]].concat());
            if !words.contains(&"init") {
                site.write("neutral.toml", "previews.home.template = 'index.ntpl'");
            }
            if words.get(1) == Some(&"test") {
                site.neutral(&["test", "--update"]);
            }
            let run = site.run(path, &words[1..], "");
            assert_eq!(run.status, 0, "{example}: {}{}", run.out, run.err);
        }
    }
}

#[test]
fn each_program_names_all_the_languages() {
    for help in &helps(&Site::new(&[]))[..3] {
        assert!(
            help.lines().next().unwrap().contains("Neutral TS, Brindille, Broke, Ebi and LayoutProcessor"),
            "{help}"
        );
    }
}

#[test]
fn each_shell_gets_all_three_programs_or_the_one_that_is_named() {
    let site = Site::new(&[]);
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let all = site.neutral(&["completions", shell]).out;
        assert!(["neutral-lint", "neutral-lsp", "clean-cache"].iter().all(|word| all.contains(word)), "{shell}");
        let one = site.neutral(&["completions", shell, "neutral-lint"]).out;
        assert!(one.contains("write-baseline") && !one.contains("clean-cache"), "{shell}");
        // Only these scripts complete the values of options.
        if ["bash", "zsh", "fish"].contains(&shell) {
            assert!(LANGUAGES.iter().all(|language| one.contains(language)), "{shell}");
        }
    }
    let powershell = site.neutral(&["completions", "powershell"]).out;
    assert!(powershell.rfind("using namespace").unwrap() < powershell.find("Register-ArgumentCompleter").unwrap());
}

#[cfg(unix)]
#[test]
fn bash_completes_commands_options_and_their_values() {
    let site = Site::new(&[("my findings.json", "")]);
    site.write("completions", site.neutral(&["completions", "bash"]).out);
    let press_tab = r#"source ./completions
        COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
        completer=$(complete -p "$1" | sed 's/.*-F \([^ ]*\).*/\1/')
        $completer "$1" "${COMP_WORDS[COMP_CWORD]}" "${COMP_WORDS[COMP_CWORD - 1]}"
        IFS=,; echo "${COMPREPLY[*]}""#;
    for (typed, offered) in [
        ("neutral ren", "render"),
        ("neutral render --language ", &LANGUAGES.join(",")),
        ("neutral lint --format s", "sarif"),
        ("neutral clean-cache --h", "--help"),
        ("neutral completions f", "fish"),
        ("neutral-lint --write", "--write-baseline"),
        ("neutral-lint --language br", "brindille,broke"),
        ("neutral-lint --explain weak", "weak-allow"),
        ("neutral-lint --baseline my", "my findings.json"),
        ("neutral-lsp --d", "--detect,--detect-json"),
    ] {
        let run = site.run("bash", &[vec!["-c", press_tab, "bash"], typed.split(' ').collect()].concat(), "");
        assert_eq!(run.out.trim_end(), offered, "{typed}: {}", run.err);
    }
}
