use clap::Parser;

#[derive(Parser)]
#[command(name = "neutral-lsp", version)]
struct Command {
    #[command(flatten)]
    arguments: neutral::lsp::Arguments,
}

fn main() -> std::process::ExitCode {
    neutral::finish(neutral::lsp::run(Command::parse().arguments))
}
