//! The three programs, each as its command line and what that runs.

use std::process::ExitCode;

use clap::Parser;

use crate::output::{self, is_control, printable};
use crate::{
    Outcome, Verdict, clean_cache, completions, fmt, init, json_schema, lint, lsp, preview, record, render, serve,
    test, translations,
};

pub trait Program: Parser {
    fn run(self) -> Outcome;

    fn main() -> ExitCode {
        let program = Self::try_parse().unwrap_or_else(|refusal| harmless::<Self>(refusal).exit());
        let verdict = program.run().unwrap_or_else(|message| {
            output::error(&message);
            Verdict::Unreadable
        });
        ExitCode::from(verdict as u8)
    }
}

/// A refusal quotes the argument, which can be the name of a stranger's file that a pattern has matched.
fn harmless<P: Parser>(refusal: clap::Error) -> clap::Error {
    let arguments: Vec<String> = std::env::args_os().map(|argument| argument.to_string_lossy().into_owned()).collect();
    if !arguments.iter().any(|argument| argument.contains(is_control)) {
        return refusal;
    }
    let again = P::try_parse_from(arguments.iter().map(|argument| printable(argument)));
    again.err().unwrap_or_else(|| clap::Error::new(refusal.kind()))
}

/// Tools for Neutral TS, Brindille, Broke, Ebi and LayoutProcessor templates.
#[derive(Parser)]
#[command(name = "neutral", version)]
#[command(
    after_help = "The exit status is 0 if all is fine, 1 for findings or template errors, and 2 for wrong usage or
unreadable input.

Examples:
  neutral init                 # write a first neutral.toml and schema
  neutral lint                 # check the working folder
  neutral preview index.ntpl   # watch a page in the browser
  neutral help render          # see a command's options and examples"
)]
pub enum Neutral {
    Render(render::Arguments),
    Preview(preview::Arguments),
    Init(init::Arguments),
    Record(record::Arguments),
    Test(test::Arguments),
    Lint(lint::Arguments),
    Translations(translations::Arguments),
    Fmt(fmt::Arguments),
    Lsp(lsp::Arguments),
    Serve(serve::Arguments),
    CleanCache(clean_cache::Arguments),
    Completions(completions::Arguments),
    JsonSchema(json_schema::Arguments),
}

impl Program for Neutral {
    fn run(self) -> Outcome {
        match self {
            Neutral::Render(arguments) => render::run(arguments),
            Neutral::Preview(arguments) => preview::run(arguments),
            Neutral::Init(arguments) => init::run(arguments),
            Neutral::Record(arguments) => record::run(arguments),
            Neutral::Test(arguments) => test::run(arguments),
            Neutral::Lint(arguments) => lint::run(arguments),
            Neutral::Translations(arguments) => translations::run(arguments),
            Neutral::Fmt(arguments) => fmt::run(arguments),
            Neutral::Lsp(arguments) => lsp::run(arguments),
            Neutral::Serve(arguments) => serve::run(arguments),
            Neutral::CleanCache(arguments) => clean_cache::run(arguments),
            Neutral::Completions(arguments) => completions::run(arguments),
            Neutral::JsonSchema(arguments) => json_schema::run(arguments),
        }
    }
}

/// Check Neutral TS, Brindille, Broke, Ebi and LayoutProcessor templates for mistakes and security holes.
#[derive(Parser)]
#[command(name = "neutral-lint", version)]
pub struct Linter {
    #[command(flatten)]
    arguments: lint::Arguments,
}

impl Program for Linter {
    fn run(self) -> Outcome {
        lint::run(self.arguments)
    }
}

/// The language server for Neutral TS, Brindille, Broke, Ebi and LayoutProcessor, on standard input and output.
#[derive(Parser)]
#[command(name = "neutral-lsp", version)]
pub struct LanguageServer {
    #[command(flatten)]
    arguments: lsp::Arguments,
}

impl Program for LanguageServer {
    fn run(self) -> Outcome {
        lsp::run(self.arguments)
    }
}
