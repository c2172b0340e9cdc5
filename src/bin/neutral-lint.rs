use neutral::programs::{Linter, Program};

fn main() -> std::process::ExitCode {
    Linter::main()
}
