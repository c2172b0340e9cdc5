//! A run that had nothing to check says so.

mod support;

use support::Site;

#[test]
fn a_pattern_that_fits_no_file_fails_a_run_on_folders() {
    let site = Site::new(&[("templates/a.html", "{{ a|nope }}"), ("b.ntpl", "")]);
    for (pattern, advice) in [("views/*.html", "correct it"), ("templates/", "as in `templates/**/*.html`")] {
        site.write("neutral.toml", format!("[languages]\n'{pattern}' = 'broke'"));
        for command in ["lint", "fmt"] {
            let run = site.neutral(&[command]);
            let message = format!("neutral.toml:2:1: the pattern `{pattern}` fits no file");
            assert!(run.status == 2 && run.err.contains(&message) && run.err.contains(advice), "{}", run.err);
            let run = site.neutral(&[command, "b.ntpl"]);
            assert!(run.status == 0 && run.err.starts_with(&format!("warning: {message}")), "{}", run.err);
        }
    }
}

#[test]
fn a_named_file_of_no_known_language_fails_the_run() {
    let site = Site::new(&[("mail.html", "{% if a %}"), ("a.ntpl", "{:nope;:}"), ("page.txt", "{:nope;:}")]);
    for command in ["lint", "fmt"] {
        let run = site.neutral(&[command, "mail.html", "a.ntpl"]);
        assert!(run.status == 2 && run.err.starts_with("error: mail.html is in no known template"), "{}", run.err);
    }
    assert!(site.lint(&["mail.html", "a.ntpl"]).out.contains("Checked 1 file: 1 error"));
    assert_eq!(site.lint(&["mail.html", "--language", "broke"]).status, 1);
    assert_eq!(site.lint(&["page.txt"]).status, 1, "its BIFs show that it is Neutral");

    let piped = |name| site.run(env!("CARGO_BIN_EXE_neutral-lint"), &["--stdin-filename", name], "{% if a %}");
    assert_eq!([piped("mail.html").status, piped("a.ntpl").status], [2, 0]);
}

#[test]
fn an_excluded_file_fails_the_run_only_if_nothing_else_is_checked() {
    let site = Site::new(&[("neutral.toml", "exclude = ['vendor']"), ("vendor/a.ntpl", ""), ("b.ntpl", "")]);
    for (arguments, status) in [(&["vendor/a.ntpl"][..], 2), (&["vendor"], 2), (&["vendor/a.ntpl", "b.ntpl"], 0)] {
        let run = site.lint(arguments);
        assert!(run.status == status && run.err.contains("`exclude` in neutral.toml lists it"), "{}", run.err);
    }
}

#[test]
fn a_folder_with_no_templates_gets_a_warning() {
    let run = Site::new(&[("mail.html", "{% if a %}")]).lint(&[]);
    assert!(run.status == 0 && run.err.starts_with("warning: found no templates in the working folder"), "{}", run.err);
}

#[test]
fn a_language_with_no_formatter_gets_a_note() {
    let run = Site::new(&[("a.layout", "'a\n"), ("b.ntpl", "")]).neutral(&["fmt", "--check"]);
    assert_eq!(run.status, 0);
    assert_eq!(run.err, "note: there is no formatter for layout; 1 file left alone\nWould format 0 of 1 file.\n");
}

#[test]
fn asking_for_a_formatter_that_does_not_exist_gets_the_same_note() {
    let run = Site::new(&[("a.html", "<p>{ a }</p>")]).neutral(&["fmt", "--language", "ebi"]);
    assert!(run.status == 0 && run.err.starts_with("note: there is no formatter for ebi"), "{}", run.err);
}

#[test]
fn a_comment_that_has_outlived_its_finding_does_not_fail_the_run() {
    let run = Site::new(&[("a.ntpl", "{:* neutral-lint: ignore unknown-bif *:}\n<p>")]).lint(&[]);
    assert!(run.status == 0 && run.out.contains("info[unused-suppression]"), "{}", run.out);
}
