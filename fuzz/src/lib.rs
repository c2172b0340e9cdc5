//! What each fuzz target checks. A fault is a panic.
//!
//! **Internal.** This crate serves `fuzz/run`, and replays the inputs in `fuzz/found` as a test.

mod analysis;
mod input;
mod parsing;
mod rendering;

use input::{Input, Language};
use neutral_syntax::encoding;

pub struct Target(Check);

enum Check {
    Templates(fn(&Input), Language),
    Bytes(fn(&[u8])),
}

impl Target {
    /// `parse-`, `analyse-`, `format-` or `render-` and a language, `ipc` or `settings`.
    pub fn named(name: &str) -> Target {
        Target(match name.split_once('-').unwrap_or((name, "")) {
            ("parse", language) => Check::Templates(parsing::check, Language::named(language)),
            ("analyse", language) => Check::Templates(analysis::check, Language::named(language)),
            ("format", language) => Check::Templates(analysis::check_formatter, Language::named(language)),
            ("render", language) => Check::Templates(rendering::check, Language::named(language)),
            ("ipc", "") => Check::Bytes(check_request),
            ("settings", "") => Check::Bytes(check_settings),
            _ => panic!("there is no fuzz target named `{name}`"),
        })
    }

    pub fn check(&self, bytes: &[u8]) {
        match self.0 {
            Check::Templates(check, language) => check(&Input::new(language, &String::from_utf8_lossy(bytes))),
            Check::Bytes(check) => check(bytes),
        }
    }
}

/// A refusal is a whole record, whose header gives the lengths of its parts.
fn check_request(bytes: &[u8]) {
    if let Err(reply) = neutral_ipc_server::decode_request(bytes) {
        let length = |at: usize| u32::from_be_bytes(reply[at..at + 4].try_into().unwrap()) as usize;
        assert_eq!(reply.len(), 12 + length(3) + length(8));
        let status: serde_json::Value = serde_json::from_slice(&reply[12..12 + length(3)]).unwrap();
        assert_eq!(status["has_error"], true);
    }
}

/// A file in any encoding is written back as it was read, and an error in `neutral.toml` or JSON has a place in it.
fn check_settings(bytes: &[u8]) {
    let Ok((text, encoding)) = encoding::decode(bytes.to_vec()) else { return };
    assert_eq!(encoding::encode(&text, encoding).ok().as_deref(), Some(bytes));
    if let Err(cause) = serde_json::from_str::<serde_json::Value>(&text) {
        assert!(text.is_char_boundary(neutral_syntax::json::explain(&text, &cause).1));
    }
    analysis::check_configuration(&text);
}

#[cfg(test)]
mod tests {
    use std::fs;

    #[test]
    fn the_formatters_pass_their_targets() {
        for (target, input) in [
            ("format-brindille", "{{ $a | trim }}{{:include  file = \"part.html\"}}\u{c}{{if! $b}}c{{/if}}"),
            ("format-brindille", "{{:read file=\"other.txt\"}}\u{c}{{ $a }}"),
            ("format-broke", "{{a | upper}}{%include  \"part.html\"%}\u{c}{%if b%}c{%endif%}"),
        ] {
            super::Target::named(target).check(input.as_bytes());
        }
    }

    #[test]
    fn inputs_that_once_failed_pass() {
        let (mut count, mut failed) = (0, Vec::new());
        for folder in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/found")).unwrap().map(Result::unwrap) {
            let target = super::Target::named(folder.file_name().to_str().unwrap());
            for file in fs::read_dir(folder.path()).unwrap().map(|file| file.unwrap().path()) {
                let input = fs::read(&file).unwrap();
                failed.extend(std::panic::catch_unwind(|| target.check(&input)).is_err().then_some(file));
                count += 1;
            }
        }
        assert!(count > 0 && failed.is_empty(), "{failed:#?}");
    }
}
