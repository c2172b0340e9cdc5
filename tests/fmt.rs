mod support;

use support::Site;

#[test]
fn check_lists_files_and_formatting_keeps_their_encoding() {
    let site = Site::new(&[("tidy.ntpl", "{:;a:}\n")]);
    site.write("old.ntpl", b"caf\xE9\r\n{:code;\r\nx:}\r\n");
    let run = site.neutral(&["fmt", "--check"]);
    assert_eq!((run.status, run.out.as_str()), (1, "old.ntpl\n"));
    assert_eq!(site.neutral(&["fmt"]).status, 0);
    assert_eq!(std::fs::read(site.root.join("old.ntpl")).unwrap(), b"caf\xE9\r\n{:code;\r\n  x\r\n:}\r\n");
    assert_eq!(site.neutral(&["fmt", "--check"]).status, 0);
}

#[test]
fn a_broken_file_is_left_alone_and_the_rest_is_formatted() {
    let site = Site::new(&[("a.ntpl", "{:; a :}{:code;"), ("b.ntpl", "{:; b :}")]);
    let run = site.neutral(&["fmt"]);
    assert!(run.status == 1 && run.err.contains("a.ntpl has syntax errors"), "{}", run.err);
    assert_eq!([site.read("a.ntpl"), site.read("b.ntpl")], ["{:; a :}{:code;", "{:;b:}"]);
    assert_eq!(site.neutral(&["fmt", "none.ntpl"]).status, 2);
}

#[test]
fn brindille_and_broke_are_formatted_only_on_request() {
    const LANGUAGES: &str = "[languages]\n'*.html' = 'broke'\n'*.btpl' = 'brindille'";
    let site = Site::new(&[("neutral.toml", LANGUAGES), ("a.btpl", "{{ $a }}"), ("b.html", "{{b}}")]);
    let run = site.neutral(&["fmt", "--check"]);
    assert_eq!((run.status, run.out.as_str()), (0, ""));
    assert!(run.err.contains("`format = [\"broke\"]`") && run.err.contains("`--language brindille`"), "{}", run.err);

    site.write("neutral.toml", format!("format = ['broke']\n{LANGUAGES}"));
    assert_eq!(site.neutral(&["fmt", "--check"]).status, 1);
    assert_eq!(site.neutral(&["fmt"]).out, "b.html\n");
    assert_eq!([site.read("a.btpl"), site.read("b.html")], ["{{ $a }}", "{{ b }}"]);

    assert_eq!(site.neutral(&["fmt", "a.btpl", "--language", "brindille"]).status, 0);
    assert_eq!(site.read("a.btpl"), "{{$a}}");
}

#[test]
fn a_character_of_another_code_page_is_never_split() {
    let site = Site::new(&[]);
    // In Shift JIS, the byte after `\xE9` is the second half of a character.
    site.write("a.html", b"{{a\xE9|upper}}\r\n{{b\xE9}}\r\n");
    assert_eq!(site.neutral(&["fmt", "a.html", "--language", "broke"]).status, 0);
    assert_eq!(std::fs::read(site.root.join("a.html")).unwrap(), b"{{ a\xE9|upper }}\r\n{{ b\xE9}}\r\n");
}
