use clap::Parser;
use neutral::{clean_cache, fmt, init, lint, lsp, preview, render, serve};

/// Tools for Neutral TS templates.
#[derive(Parser)]
#[command(name = "neutral", version)]
enum Command {
    Render(render::Arguments),
    Preview(preview::Arguments),
    Init(init::Arguments),
    Lint(lint::Arguments),
    Fmt(fmt::Arguments),
    Lsp(lsp::Arguments),
    Serve(serve::Arguments),
    CleanCache(clean_cache::Arguments),
}

fn main() -> std::process::ExitCode {
    neutral::finish(match Command::parse() {
        Command::Render(arguments) => render::run(arguments),
        Command::Preview(arguments) => preview::run(arguments),
        Command::Init(arguments) => init::run(arguments),
        Command::Lint(arguments) => lint::run(arguments),
        Command::Fmt(arguments) => fmt::run(arguments),
        Command::Lsp(arguments) => lsp::run(arguments),
        Command::Serve(arguments) => serve::run(arguments),
        Command::CleanCache(arguments) => clean_cache::run(arguments),
    })
}
