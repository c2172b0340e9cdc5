//! Changes on disk that no editor reports.

mod support;

use serde_json::{Value, json};
use support::Site;
use support::client::{Editor, full_capabilities};

const USES_TABS: &str = "{:allow; tabs >> x :}";
const DECLARES_TABS: &str = "{:declare; tabs >> x :}";
const UNDECLARED: &[&str] = &["undeclared-allow"];

/// One that says that it watches files, and one that does not.
fn clients() -> [Value; 2] {
    [full_capabilities(), json!({})]
}

/// `name` is open, and its list is not declared.
fn start(site: Site, capabilities: Value, folders: &[&str], name: &str) -> Editor {
    let mut editor = Editor::start_with(site, capabilities, folders);
    editor.open(name);
    editor.expect(name, UNDECLARED);
    editor
}

#[cfg(unix)]
#[test]
fn through_a_link_to_a_file_or_a_folder() {
    use std::os::unix::fs::symlink;
    for capabilities in clients() {
        let page = format!("{{:include; #/linked/snippets.txt :}}{USES_TABS}");
        let site = Site::new(&[("site/a.ntpl", &page), ("site/real/snippets.txt", ""), ("shared/lists.ntpl", "")]);
        symlink("../shared/lists.ntpl", site.root.join("site/snippets.ntpl")).unwrap();
        symlink("real", site.root.join("site/linked")).unwrap();
        let mut editor = start(site, capabilities, &["site"], "site/a.ntpl");
        for target in ["shared/lists.ntpl", "site/real/snippets.txt"] {
            editor.site.write(target, DECLARES_TABS);
            editor.eventually("site/a.ntpl", &[]);
            editor.site.write(target, "");
            editor.eventually("site/a.ntpl", UNDECLARED);
        }
    }
}

#[cfg(unix)]
#[test]
fn in_a_root_that_is_a_link_and_moves() {
    use std::os::unix::fs::symlink;
    for capabilities in clients() {
        let site =
            Site::new(&[("one/a.ntpl", USES_TABS), ("two/a.ntpl", USES_TABS), ("two/snippets.ntpl", DECLARES_TABS)]);
        symlink("one", site.root.join("current")).unwrap();
        let mut editor = start(site, capabilities, &["current"], "current/a.ntpl");
        symlink("two", editor.site.root.join("next")).unwrap();
        std::fs::rename(editor.site.root.join("next"), editor.site.root.join("current")).unwrap();
        editor.eventually("current/a.ntpl", &[]);
        editor.site.write("two/snippets.ntpl", "");
        editor.eventually("current/a.ntpl", UNDECLARED);
    }
}

#[test]
fn beside_a_file_outside_the_root_or_with_no_root() {
    for capabilities in clients() {
        for folders in [&["site"][..], &[]] {
            let site = Site::new(&[("site/b.ntpl", ""), ("other/a.ntpl", USES_TABS)]);
            let mut editor = start(site, capabilities.clone(), folders, "other/a.ntpl");
            editor.site.write("other/lists/snippets.ntpl", DECLARES_TABS);
            editor.eventually("other/a.ntpl", &[]);
            std::fs::remove_file(editor.site.root.join("other/lists/snippets.ntpl")).unwrap();
            editor.eventually("other/a.ntpl", UNDECLARED);
        }
    }
}

#[test]
fn to_settings_above_the_root_and_to_what_they_bring_in() {
    for capabilities in clients() {
        let site = Site::new(&[("app/views/a.ntpl", USES_TABS), ("s.json", "{}")]);
        let mut editor = start(site, capabilities, &["app/views"], "app/views/a.ntpl");
        let declaring_schema = r#"{"inherit": {"declare": {"tabs": "x"}}}"#;
        for (name, text, rules) in [
            ("app/neutral.toml", "rules.undeclared-allow = 'off'", &[][..]),
            ("app/neutral.toml", "schemas = ['../s.json']", UNDECLARED),
            ("s.json", declaring_schema, &[]),
            ("s.json", "{}", UNDECLARED),
            ("app/snippets.ntpl", DECLARES_TABS, &[]),
            (".gitignore", "snippets.ntpl", UNDECLARED),
        ] {
            editor.site.write(name, text);
            editor.eventually("app/views/a.ntpl", rules);
        }
    }
}

#[test]
fn after_the_root_is_deleted_and_made_again() {
    for capabilities in clients() {
        let mut editor = start(Site::new(&[("site/a.ntpl", USES_TABS)]), capabilities, &["site"], "site/a.ntpl");
        for _ in 0..2 {
            std::fs::remove_dir_all(editor.site.root.join("site")).unwrap();
            editor.site.write("site/snippets.ntpl", DECLARES_TABS);
            editor.eventually("site/a.ntpl", &[]);
            editor.site.write("site/snippets.ntpl", "");
            editor.eventually("site/a.ntpl", UNDECLARED);
        }
    }
}

#[test]
fn to_a_file_outside_the_project_that_a_template_names() {
    let site = Site::new(&[("site/a.ntpl", "{:include; {:flg; require :} >> #/../b.ntpl :}")]);
    let mut editor = Editor::start_with(site, full_capabilities(), &["site"]);
    editor.open("site/a.ntpl");
    editor.expect("site/a.ntpl", &["missing-file"]);
    editor.site.write("b.ntpl", "");
    editor.eventually("site/a.ntpl", &[]);
}
