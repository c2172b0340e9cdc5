//! The server's log.

mod support;

use serde_json::json;
use support::Site;
use support::client::{Editor, full_capabilities};

#[test]
fn the_log_tells_of_the_start_and_of_what_fails() {
    let mut editor = Editor::start(&[("neutral.toml", "schemas = ['gone.json']"), ("a.ntpl", "")]);
    let edit = json!({"textDocument": {"uri": editor.uri("a.ntpl"), "version": 2}, "contentChanges": []});
    editor.notify("textDocument/didChange", edit);
    editor.wire.send_bytes(b"{");
    editor.next_response();
    editor.settle();
    let log = editor.wire.error_output();
    let lines = [
        "starts; diagnostics are pushed",
        "INFO loaded the project at",
        "cannot read the schema `gone.json`",
        "a.ntpl is dropped, since that is not open",
        "WARN a message is refused, since it is not JSON",
    ];
    for line in lines {
        assert!(log.contains(line), "no `{line}` in {log}");
    }
    assert!(!log.contains("DEBUG"), "{log}");
}

#[test]
fn users_text_cannot_start_a_line_or_command_a_terminal() {
    let mut editor = Editor::start(&[("neutral.toml", r#"schemas = ["a\nERROR \u001b[2J"]"#)]);
    editor.settle();
    let log = editor.wire.error_output();
    assert!(log.contains("a␊ERROR") && !log.contains('\x1b'), "{log}");
}

#[test]
fn a_variable_sets_the_level() {
    let log_at = |level: &str| {
        let site = Site::new(&[]);
        let mut command = site.command(env!("CARGO_BIN_EXE_neutral-lsp"));
        command.env("NEUTRAL_LOG", level);
        let mut editor = Editor::start_as(command, site, full_capabilities(), &[""]);
        editor.settle();
        editor.wire.error_output()
    };
    assert_eq!(log_at("off"), "");
    assert!(log_at("debug").contains("DEBUG"));
    assert!(log_at("loud").starts_with("warning: NEUTRAL_LOG must be"));
}
