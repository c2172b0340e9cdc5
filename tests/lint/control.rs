//! Choosing what is reported, and what fails a run.

use serde_json::json;

use super::found;
use super::support::Site;
use super::support::client::field;

/// One finding of each level, and a second error that `--fix` repairs.
fn mixed_site() -> Site {
    Site::new(&[
        ("error.ntpl", "{:include; {:;v:} :}{:fillled; v >> x :}"),
        ("warning.ntpl", "<p id=\"a\" id=\"b\">a</p>"),
        ("info.ntpl", "<img src=\"a.png\">"),
        ("hint-snippets.ntpl", "{:snip; a >> x :}"),
    ])
}

#[test]
fn only_takes_names_and_patterns_and_decides_the_status() {
    let site = mixed_site();
    let expected = ["error.ntpl unknown-bif", "warning.ntpl html-duplicate-attribute"];
    assert_eq!(found(&site, &["--only", "html-*,unknown-bif"]), expected);
    assert_eq!(found(&site, &["--only", "*-bif", "--only", "html-*"]), expected);
    assert_eq!([site.lint(&["--only", "a11y-*"]).status, site.lint(&["--only", "html-*"]).status], [0, 1]);
}

#[test]
fn an_unknown_rule_is_an_error_that_names_the_nearest() {
    let site = mixed_site();
    for (typed, meant) in
        [("unknwon-bif", "`unknown-bif`"), ("hmtl-*", "`html-*`"), ("missing-alt", "`a11y-missing-alt`"), ("", "")]
    {
        let run = site.lint(&["--only", typed]);
        assert!(run.status == 2 && run.out.is_empty() && run.err.contains(meant), "{typed}: {}", run.err);
    }
}

#[test]
fn only_says_when_its_rule_is_off() {
    let site = mixed_site();
    site.write("neutral.toml", "rules.unknown-bif = 'off'");
    let run = site.lint(&["--only", "unknown-*,unknown-bif"]);
    assert_eq!(run.err, "warning: `unknown-bif` finds nothing, because neutral.toml switches it off\n");
}

#[test]
fn only_never_hides_an_unreadable_file() {
    let site = mixed_site();
    site.write("binary.ntpl", b"\xff\x00\x00\x01\x02");
    assert_eq!(found(&site, &["--only", "weak-allow"]), ["binary.ntpl unreadable-file"]);
    assert_eq!(site.lint(&["--only", "weak-allow", "--fail-on", "never"]).status, 2);
}

#[test]
fn only_leaves_the_other_rules_entries_in_a_baseline() {
    let site = mixed_site();
    site.lint(&["--write-baseline", "known.json"]);
    site.write("error.ntpl", "{:include; {:;v:} :}");
    std::fs::remove_file(site.root.join("info.ntpl")).unwrap();
    let run = site.lint(&["--only", "unknown-bif", "--write-baseline", "known.json"]);
    assert!(run.err.contains("kept 4 of files or rules that were not checked"), "{}", run.err);
    let baseline: serde_json::Value = serde_json::from_str(&site.read("known.json")).unwrap();
    let rules = ["insecure-file-name", "unused-snippet", "a11y-missing-alt", "html-duplicate-attribute"];
    assert_eq!(field(&baseline["findings"], "rule"), rules);
}

#[test]
fn only_limits_what_is_fixed() {
    let site = mixed_site();
    site.lint(&["--fix", "--only", "html-*"]);
    assert!(site.read("error.ntpl").contains("{:fillled;"));
    site.lint(&["--fix", "--only", "unknown-bif"]);
    assert!(site.read("error.ntpl").contains("{:filled;"));
}

#[test]
fn fail_on_names_the_least_level_that_fails() {
    let site = mixed_site();
    let files = ["error.ntpl", "warning.ntpl", "info.ntpl", "hint-snippets.ntpl"];
    for (failing, level) in ["never", "error", "warning", "info", "hint"].into_iter().enumerate() {
        let statuses = files.map(|file| site.lint(&[file, "--fail-on", level]).status);
        assert_eq!(statuses, std::array::from_fn(|index| i32::from(index < failing)), "{level}");
    }
    assert_eq!(site.lint(&["--fail-on", "hint", "--exit-zero"]).status, 0);
    assert_eq!(site.lint(&["--fail-on", "loud"]).status, 2);
}

#[test]
fn hints_take_one_line_unless_they_are_asked_for() {
    let site = Site::new(&[("snippets.ntpl", "{:snip; first >> x :}{:snip; second >> x :}")]);
    assert_eq!(site.lint(&[]).out, "Hints: 2 unused-snippet; --hints lists them.\nChecked 1 file: 2 hints.\n");
    for asking in [&["--hints"][..], &["--only", "unused-*"], &["--fail-on", "hint"]] {
        assert_eq!(site.lint(asking).out.matches("hint[unused-snippet]").count(), 2, "{asking:?}");
    }
    assert_eq!(found(&site, &[]).len(), 2);
}

#[test]
fn statistics_count_by_rule_with_the_gravest_first() {
    let site = Site::new(&[
        ("a.ntpl", "{:nope;:}{:fillled; v >> x :}<img src=\"a.png\">"),
        ("b.ntpl", &"{:nope;:}".repeat(50)),
    ]);
    let run = site.lint(&["--statistics"]);
    let rows =
        ["      52      2  error    unknown-bif (--fix repairs 1)", "       1      1  info     a11y-missing-alt"];
    assert_eq!((run.status, Vec::from_iter(run.out.lines().skip(1).take(2))), (1, rows.to_vec()));
    let first = json!({"rule": "unknown-bif", "severity": "error", "count": 52, "files": 2, "fixable": 1});
    assert_eq!(site.lint(&["--statistics", "--format", "json"]).json()[0], first);
    assert_eq!(site.lint(&["--statistics", "--format", "sarif"]).status, 2);
    assert!(site.lint(&[]).out.contains("--statistics") && !site.lint(&["a.ntpl"]).out.contains("--statistics"));
}

#[test]
fn a_folder_has_levels_of_its_own() {
    let page = "{:nope;:}<p id=\"a\" id=\"b\">a</p>";
    let site = Site::new(&[("a.ntpl", page), ("old/a.ntpl", page), ("old/kept/a.ntpl", page)]);
    site.write("neutral.toml", include_str!("../stored/v1/overrides.toml"));
    let json = site.lint(&["--format", "json"]).json();
    assert_eq!(field(&json, "path"), ["a.ntpl", "a.ntpl", "old/a.ntpl"]);
    assert_eq!(field(&json, "severity"), ["error", "info", "warning"]);
}

#[test]
fn the_summary_says_that_names_were_left_unchecked() {
    let site = Site::new(&[("a.ntpl", "{:snip; {:lang;:} :}"), ("b.ntpl", "plain")]);
    assert!(site.lint(&[]).out.starts_with("Some names could not be checked; --unchecked"));
    assert!(site.lint(&["--unchecked"]).out.starts_with("a.ntpl:1:9: unknown-snippet: the whole name is computed"));
    assert_eq!(site.lint(&["b.ntpl"]).out, "Checked 1 file: no findings.\n");
    assert_eq!(site.lint(&["--only", "html-*"]).out, "Checked 2 files: no findings.\n");
}

#[test]
fn a_preview_that_names_a_missing_file_is_reported_in_the_settings() {
    let settings = "[previews.home]\ntemplate = 'hoem.ntpl'\nschemas = ['spanish.json']";
    let site = Site::new(&[("neutral.toml", settings), ("home.ntpl", "")]);
    let run = site.lint(&["--format", "json"]);
    let json = run.json();
    assert_eq!((run.status, field(&json, "path")), (1, vec!["neutral.toml".to_owned(); 2]));
    assert_eq!(
        [&json[0]["start"], &json[1]["start"]],
        [&json!({"line": 2, "column": 13}), &json!({"line": 3, "column": 13})]
    );
    assert!(field(&json, "message")[0].ends_with("did you mean `home.ntpl`?"), "{json}");
}
