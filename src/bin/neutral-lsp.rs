use neutral::programs::{LanguageServer, Program};

fn main() -> std::process::ExitCode {
    LanguageServer::main()
}
