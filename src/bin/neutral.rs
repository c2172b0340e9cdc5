use clap::Parser;
use neutral::{lint, lsp, render};

/// Tools for Neutral TS templates.
#[derive(Parser)]
#[command(name = "neutral", version)]
enum Command {
    Render(render::Arguments),
    Lint(lint::Arguments),
    Lsp(lsp::Arguments),
}

fn main() -> std::process::ExitCode {
    neutral::finish(match Command::parse() {
        Command::Render(arguments) => render::run(arguments),
        Command::Lint(arguments) => lint::run(arguments),
        Command::Lsp(arguments) => lsp::run(arguments),
    })
}
