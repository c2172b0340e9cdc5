#[path = "lint/control.rs"]
mod control;
#[path = "lint/json_files.rs"]
mod json_files;
#[path = "lint/reports.rs"]
mod reports;
mod support;

use serde_json::json;
use support::Site;
use support::client::field;

const UNSAFE_PAGE: &str =
    "{:include; #/snippets.ntpl :}\n{:code; {:param; p >> {:;CONTEXT->GET->p:} :}{:snip; show :} :}";
const UNSAFE_LIBRARY: &str = "{:snip; show >>\n  😀 {:include; #/{:param; p :}.ntpl :}\n:}";

fn unsafe_site() -> Site {
    Site::new(&[("my page.ntpl", UNSAFE_PAGE), ("snippets.ntpl", UNSAFE_LIBRARY)])
}

fn found(site: &Site, arguments: &[&str]) -> Vec<String> {
    let json = site.lint(&[arguments, &["--format", "json"]].concat()).json();
    field(&json, "path").into_iter().zip(field(&json, "rule")).map(|(path, rule)| format!("{path} {rule}")).collect()
}

#[test]
fn text_shows_the_source_and_the_way_from_the_request() {
    let run = unsafe_site().lint(&[]);
    assert_eq!((run.status, run.out.as_str()), (1, include_str!("expected/flow.txt")));
}

#[test]
fn a_finding_far_along_a_line_is_given_by_its_position() {
    let run = Site::new(&[("a.ntpl", &format!("{}{{:nope;:}}", "é".repeat(20_000)))]).lint(&[]);
    assert!(run.out.contains("= at: a.ntpl:1:20003\n") && !run.out.contains('é'), "{}", run.out);
}

#[test]
fn a_files_findings_past_the_500th_take_one_line_each() {
    let run = Site::new(&[("a.ntpl", &"{:nope;:}\n".repeat(502)), ("b.ntpl", "{:nope;:}")]).lint(&[]);
    assert_eq!(run.out.matches("--> ").count(), 501);
    let listed: Vec<_> = run.out.lines().filter_map(|line| line.split_once(": error[unknown-bif]: ")).collect();
    assert_eq!(listed.iter().map(|(place, _)| *place).collect::<Vec<_>>(), ["a.ntpl:501:3", "a.ntpl:502:3"]);
}

#[test]
fn deeply_nested_loops_that_define_things_are_still_followed() {
    let innermost = "{:include; #/{:snip; s :}.ntpl :}{:snip; s >> {:;CONTEXT->GET->p:} :}";
    let loops = "{:+each; a k v >> {:snip; s >> x :}".repeat(40) + "{:+each; a k v >> " + innermost + &":}".repeat(41);
    assert_eq!(found(&Site::new(&[("snippets.ntpl", &loops)]), &[]), ["snippets.ntpl insecure-file-name"]);
}

#[test]
fn json_counts_characters_from_one() {
    let finding = &unsafe_site().neutral(&["lint", "--format", "json"]).json()[0];
    assert_eq!(
        (&finding["rule"], &finding["severity"], &finding["path"]),
        (&json!("insecure-file-name"), &json!("error"), &json!("snippets.ntpl"))
    );
    assert_eq!(
        (&finding["start"], &finding["end"]),
        (&json!({"line": 2, "column": 5}), &json!({"line": 2, "column": 39}))
    );
    assert_eq!(field(&finding["related"], "path"), ["my page.ntpl", "my page.ntpl", "snippets.ntpl"]);
}

#[test]
fn sarif_has_the_rule_and_a_code_flow_that_ends_at_the_finding() {
    let log = unsafe_site().lint(&["--format", "sarif"]).json();
    let (run, result) = (&log["runs"][0], &log["runs"][0]["results"][0]);
    assert_eq!(run["tool"]["driver"]["rules"][result["ruleIndex"].as_u64().unwrap() as usize]["id"], result["ruleId"]);
    let steps = result["codeFlows"][0]["threadFlows"][0]["locations"].as_array().unwrap();
    assert_eq!(steps[0]["location"]["physicalLocation"]["artifactLocation"]["uri"], "my%20page.ntpl");
    assert_eq!(steps[3]["location"]["physicalLocation"], result["locations"][0]["physicalLocation"]);
}

#[cfg(unix)]
#[test]
fn a_file_name_cannot_forge_a_github_command_or_a_terminal_escape() {
    let site = Site::new(&[("a,b\n::error::50%\u{1b}[2J.ntpl", "{:nope;:}")]);
    let out = site.lint(&["--format", "github"]).out;
    assert!(
        out.starts_with("::error file=a%2Cb%0A%3A%3Aerror%3A%3A50%25")
            && out.contains(",line=1,endLine=1,col=3,endColumn=7,title=unknown-bif::"),
        "{out}"
    );
    assert_eq!(out.lines().count(), 1);
    assert!(!site.lint(&[]).out.contains("\n::error"));
}

#[test]
fn only_errors_and_warnings_fail_the_run() {
    let site = Site::new(&[("hint-snippets.ntpl", "{:snip; a >> x :}"), ("warning.ntpl", "{:code; a >> b :}")]);
    let status = |arguments: &[&str]| site.lint(arguments).status;
    assert_eq!(
        [
            status(&["hint-snippets.ntpl"]),
            status(&[]),
            status(&["--exit-zero"]),
            status(&["none.ntpl"]),
            status(&["--nope"])
        ],
        [0, 1, 0, 2, 2]
    );
    site.write("neutral.toml", "[rules]\ndiscarded-text = 'off'\nunused-snippet = 'error'");
    assert_eq!((found(&site, &[]), status(&[])), (vec!["hint-snippets.ntpl unused-snippet".to_owned()], 1));
}

#[test]
fn ignored_and_excluded_files_are_skipped_and_other_extensions_can_be_added() {
    let bad = "{:nope;:}";
    let settings = "exclude = ['vendor']\n[languages]\n'*.tpl' = 'neutral'";
    let site = Site::new(&[
        (".gitignore", "build/"),
        ("neutral.toml", settings),
        ("build/a.ntpl", bad),
        ("vendor/a.ntpl", bad),
        ("a.tpl", bad),
        ("a.html", bad),
    ]);
    assert_eq!(found(&site, &[]), ["a.tpl unknown-bif"]);
    assert_eq!(found(&site, &["build", "a.html", "vendor/a.ntpl"]), ["a.html unknown-bif", "build/a.ntpl unknown-bif"]);
}

#[test]
fn one_file_is_checked_with_its_whole_project_in_view() {
    let site = unsafe_site();
    site.write("views/a.ntpl", "{:allow; tabs >> x :}");
    site.write("lists-snippets.ntpl", "{:declare; tabs >> x :}");
    assert_eq!(found(&site, &["views/a.ntpl"]), [""; 0]);
    assert_eq!(found(&site, &["my page.ntpl"]), ["snippets.ntpl insecure-file-name"]);
    assert_eq!(found(&site, &["snippets.ntpl"]), ["snippets.ntpl insecure-file-name"]);
}

#[test]
fn a_folder_with_its_own_settings_is_a_project_of_its_own() {
    let site = Site::new(&[
        ("snippets.ntpl", "{:declare; tabs >> x :}"),
        ("inner/neutral.toml", ""),
        ("inner/a.ntpl", "{:allow; tabs >> x :}"),
    ]);
    assert_eq!(found(&site, &[]), ["inner/a.ntpl undeclared-allow"]);
}

#[test]
fn broken_settings_stop_the_run_and_say_where() {
    let site = Site::new(&[("neutral.toml", "# mine\nshemas = []"), ("a.ntpl", "")]);
    let run = site.lint(&[]);
    assert!(run.status == 2 && run.err.starts_with("error: neutral.toml:2:1: unknown key `shemas`"), "{}", run.err);
    site.write("neutral.toml", "schemas = ['s.json']");
    site.write("s.json", "{\n\"data\": }");
    assert!(site.lint(&[]).err.starts_with("error: s.json:2:9: this schema is not valid JSON"));
}

#[test]
fn a_binary_file_is_reported_and_the_rest_is_still_checked() {
    let site = Site::new(&[("b.ntpl", "{:nope;:}")]);
    site.write("a.ntpl", b"\xff\x00\x00\x01\x02");
    assert_eq!(found(&site, &[]), ["a.ntpl unreadable-file", "b.ntpl unknown-bif"]);
    assert_eq!(site.lint(&[]).status, 2);
}

#[test]
fn standard_input_stands_in_for_a_file_of_the_project() {
    let site = Site::new(&[("snippets.ntpl", "{:declare; tabs >> x :}")]);
    let lint = |arguments: &[&str]| site.run(env!("CARGO_BIN_EXE_neutral-lint"), arguments, "{:allow; tabs >> x :}");
    assert_eq!(lint(&["-"]).status, 0);
    let run = lint(&["--stdin-filename", "snippets.ntpl", "--format", "json"]);
    assert_eq!(
        (field(&run.json(), "rule"), field(&run.json(), "path")),
        (vec!["undeclared-allow".to_owned()], vec!["snippets.ntpl".to_owned()])
    );
    assert_eq!(lint(&["-", "--fix"]).status, 2);
}

#[test]
fn a_baseline_survives_moved_lines_but_not_new_copies() {
    let site = Site::new(&[("a.ntpl", "{:include; {:;v:} :}")]);
    assert_eq!(site.lint(&["--baseline", "known.json"]).status, 2);
    assert_eq!(site.lint(&["--write-baseline", "known.json"]).status, 0);
    site.write("a.ntpl", "<p>\r\n  {:include;\r\n    {:;v:}\r\n  :}");
    assert_eq!(found(&site, &["--baseline", "known.json"]), [""; 0]);
    site.write("a.ntpl", "{:include; {:;v:} :}{:include; {:;v:} :}");
    assert_eq!(found(&site, &["--baseline", "known.json"]), ["a.ntpl insecure-file-name"]);
    site.write("known.json", r#"{"version": 2}"#);
    assert!(site.lint(&["--baseline", "known.json"]).err.contains("version 2"));
}

/// These are stored in users' repositories, so every later release must read them as they are.
#[test]
fn version_one_of_each_stored_format_still_opens() {
    let site = Site::new(&[
        ("neutral.toml", include_str!("stored/v1/neutral.toml")),
        ("ci/baseline.json", include_str!("stored/v1/baseline.json")),
        ("app/page.tpl", include_str!("stored/v1/page.tpl")),
        ("schema.json", r#"{"data": {"v": "", "user": {"bio": ""}}}"#),
    ]);
    assert_eq!(found(&site, &[]), ["app/page.tpl insecure-file-name", "app/page.tpl unescaped-request-data"]);
    assert_eq!(found(&site, &["--baseline", "ci/baseline.json"]), [""; 0]);
}

#[test]
fn fix_repairs_what_is_certain_and_keeps_the_encoding_and_line_ends() {
    let utf16 = |text: &str| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let site = Site::new(&[("unsure.ntpl", "{:!code; x :}")]);
    site.write("a.ntpl", utf16("é😀\r\n{:fillled; v >> x :}{:else: {:code: {:flg; saffe :} >> y :} :}\r\n"));
    let run = site.lint(&["--fix"]);
    assert_eq!((run.status, run.err.as_str()), (1, "Fixed 4 findings in 1 file.\n"));
    assert_eq!(
        std::fs::read(site.root.join("a.ntpl")).unwrap(),
        utf16("é😀\r\n{:filled; v >> x :}{:else; {:code; {:flg; safe :} >> y :} :}\r\n")
    );
    assert_eq!(site.read("unsure.ntpl"), "{:!code; x :}");
    assert_eq!(std::fs::read_dir(&site.root).unwrap().count(), 2);
}

#[cfg(unix)]
#[test]
fn fix_keeps_links_and_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let site = Site::new(&[("real.txt", "{:fillled; v >> x :}")]);
    std::fs::set_permissions(site.root.join("real.txt"), PermissionsExt::from_mode(0o640)).unwrap();
    symlink("real.txt", site.root.join("a.ntpl")).unwrap();
    assert_eq!(site.lint(&["--fix"]).status, 0);
    assert!(site.root.join("a.ntpl").is_symlink() && site.read("real.txt").starts_with("{:filled;"));
    assert_eq!(site.root.join("real.txt").metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn explain_gives_each_language_its_own_heading_or_only_the_one_asked_for() {
    let site = Site::new(&[]);
    let headings = |arguments: &[&str]| -> Vec<String> {
        site.lint(arguments).out.lines().filter(|line| line.starts_with('#')).map(str::to_owned).collect()
    };
    assert_eq!(headings(&["--explain", "discarded-text"]), ["# discarded-text", "### In neutral", "### In broke"]);
    assert_eq!(headings(&["--explain", "discarded-text", "--language", "broke"]), ["# discarded-text", "### In broke"]);
    let run = site.lint(&["--explain", "discarded-text", "--language", "ebi"]);
    assert!(run.status == 2 && run.err.contains("it checks neutral, broke"), "{}", run.err);
    assert_eq!(site.lint(&["--explain", "discarded-text", "--fix"]).status, 2);
}

#[test]
fn sarif_describes_a_rule_in_the_language_of_its_findings() {
    let site = Site::new(&[("page.html", "{% if user %}")]);
    let log = site.lint(&["--format", "sarif", "--language", "broke"]).json();
    let run = &log["runs"][0];
    let rule = run["tool"]["driver"]["rules"][run["results"][0]["ruleIndex"].as_u64().unwrap() as usize].to_string();
    assert!(rule.contains("{% endif %}"), "{rule}");
    assert!(!rule.contains("BIF") && !rule.contains("{:") && !rule.contains("{{/if}}"), "{rule}");
}

#[test]
fn explain_describes_a_rule_or_lists_them() {
    let site = Site::new(&[]);
    assert!(site.lint(&["--explain", "weak-allow"]).out.contains("{:declare; pages >> *.ntpl :}"));
    let run = site.lint(&["--explain", "weak"]);
    assert!(run.status == 2 && run.err.contains("  weak-allow\n"));
}
