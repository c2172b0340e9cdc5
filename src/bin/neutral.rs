use neutral::programs::{Neutral, Program};

fn main() -> std::process::ExitCode {
    Neutral::main()
}
