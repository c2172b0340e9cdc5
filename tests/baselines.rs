//! Writing and reading baselines.

mod support;

use serde_json::{Value, json};
use support::Site;
use support::client::field;

const FAULTY: &str = "{:nope;:}";

fn entries(site: &Site) -> Vec<String> {
    field(&serde_json::from_str::<Value>(&site.read("known.json")).unwrap()["findings"], "path")
}

fn write(site: &Site, paths: &[&str]) -> support::Run {
    site.lint(&[paths, &["--write-baseline", "known.json"]].concat())
}

#[test]
fn only_a_baseline_or_an_empty_file_is_replaced() {
    let others = [
        ("b.ntpl", "<p>{:;a:}</p>"),
        ("empty.ntpl", ""),
        ("package.json", r#"{"version": "1.0.0"}"#),
        ("schema.json", r#"{"version": 1, "data": {}}"#),
        ("later.json", r#"{"version": 2, "findings": []}"#),
        ("merged.json", "<<<<<<< ours\n{}"),
    ];
    let site = Site::new(&others);
    site.write("a.ntpl", "{:fillled; a >> b :}");
    for (name, text) in others {
        let run = site.lint(&["--write-baseline", name, "a.ntpl", "--fix"]);
        assert!(run.status == 2 && run.err.contains("it is left as it is"), "{name}: {}", run.err);
        assert_eq!([site.read(name), site.read("a.ntpl")], [text, "{:fillled; a >> b :}"]);
    }
    site.write("known.json", "");
    assert_eq!((write(&site, &[]).status, entries(&site)), (0, vec!["a.ntpl".to_owned()]));
}

#[test]
fn the_entries_of_files_that_were_not_checked_stay() {
    let site = Site::new(&[("a.ntpl", FAULTY), ("b.ntpl", FAULTY), ("old/c.ntpl", FAULTY)]);
    write(&site, &[]);
    site.write("a.ntpl", "");
    std::fs::remove_file(site.root.join("old/c.ntpl")).unwrap();
    let run = write(&site, &["a.ntpl"]);
    assert_eq!(run.err, "Wrote 0 findings to known.json, and kept 2 of files that were not checked.\n");
    assert_eq!(entries(&site), ["b.ntpl", "old/c.ntpl"]);
    write(&site, &["--language", "layout"]);
    assert_eq!(entries(&site), ["b.ntpl"], "a deleted file goes when its folder is checked");
}

#[test]
fn a_finding_that_a_checked_file_causes_elsewhere_is_added_once() {
    let site = Site::new(&[
        ("page.ntpl", "{:code; {:param; p >> {:;CONTEXT->GET->p:} :}{:include; #/part.ntpl :} :}"),
        ("part.ntpl", "{:include; #/x/{:param; p :} :}{:nope;:}"),
    ]);
    write(&site, &[]);
    let whole = site.read("known.json");
    write(&site, &["page.ntpl"]);
    assert_eq!((site.read("known.json"), entries(&site).len()), (whole, 2));
}

#[test]
fn what_users_add_to_a_baseline_stays() {
    let site = Site::new(&[("a.ntpl", FAULTY)]);
    let entry = json!({"path": "a.ntpl", "rule": "unknown-bif", "code": "nope", "count": 1, "why": "a plug-in"});
    let baseline = json!({"version": 1, "findings": [entry], "owner": "web team"});
    site.write("known.json", baseline.to_string());
    write(&site, &[]);
    assert_eq!(serde_json::from_str::<Value>(&site.read("known.json")).unwrap(), baseline);
}

#[test]
fn a_file_that_cannot_be_read_is_never_accepted_and_keeps_its_entries() {
    let site = Site::new(&[("a.ntpl", FAULTY)]);
    write(&site, &[]);
    let before = site.read("known.json");
    site.write("a.ntpl", b"\xFF\0\0\x01\x02");
    let run = write(&site, &[]);
    assert!(run.status == 2 && run.err.starts_with("a.ntpl:1:1: error[unreadable-file]: "), "{}", run.err);
    assert_eq!(site.read("known.json"), before);

    let absorbed = json!({"path": "a.ntpl", "rule": "unreadable-file", "code": "", "count": 1});
    site.write("known.json", json!({"version": 1, "findings": [absorbed]}).to_string());
    let run = site.lint(&["--baseline", "known.json"]);
    assert!(run.status == 2 && run.out.contains("unreadable-file"), "{}", run.out);
}

#[cfg(unix)]
#[test]
fn a_dangling_link_is_neither_accepted_nor_replaced() {
    let site = Site::new(&[]);
    std::os::unix::fs::symlink("gone", site.root.join("a.ntpl")).unwrap();
    assert_eq!((write(&site, &[]).status, entries(&site).len()), (2, 0));
    assert_eq!(site.lint(&["--write-baseline", "a.ntpl"]).status, 2);
    assert!(site.root.join("a.ntpl").is_symlink() && !site.root.join("gone").exists());
}

#[cfg(unix)]
#[test]
fn a_project_is_the_same_through_a_link() {
    let uses_a_list = "{:allow; tabs >> x :}{:nope;:}";
    let site = Site::new(&[("views/a.ntpl", uses_a_list), ("snippets.ntpl", "{:declare; tabs >> x :}")]);
    let link = site.scratch().join("link");
    std::os::unix::fs::symlink(&site.root, &link).unwrap();
    let [link, views, baseline] =
        [link.clone(), link.join("views"), link.join("known.json")].map(|path| path.to_str().unwrap().to_owned());

    site.lint(&[&link, "--write-baseline", "known.json"]);
    assert_eq!(entries(&site), ["views/a.ntpl"]);
    for arguments in
        [[&*link, "--baseline", "known.json"], [&views, "--baseline", "known.json"], [".", "--baseline", &baseline]]
    {
        assert_eq!(site.lint(&arguments).status, 0, "{arguments:?}");
    }
    assert_eq!(field(&site.lint(&[&views, "--format", "json"]).json(), "path"), ["views/a.ntpl"]);

    let elsewhere = Site::new(&[]);
    let real_baseline = site.root.join("known.json");
    assert_eq!(elsewhere.lint(&[&link, "--baseline", real_baseline.to_str().unwrap()]).status, 0);
}
