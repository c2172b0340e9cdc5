use clap::Parser;

#[derive(Parser)]
#[command(name = "neutral-lint", version)]
struct Command {
    #[command(flatten)]
    arguments: neutral::lint::Arguments,
}

fn main() -> std::process::ExitCode {
    neutral::finish(neutral::lint::run(Command::parse().arguments))
}
