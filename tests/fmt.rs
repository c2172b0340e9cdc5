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

fn format_input(site: &Site, arguments: &[&str], input: &str) -> (i32, String) {
    let run = site.run(env!("CARGO_BIN_EXE_neutral"), &[&["fmt"], arguments].concat(), input);
    (run.status, run.out)
}

#[test]
fn standard_input_is_formatted_to_standard_output() {
    let site =
        Site::new(&[("neutral.toml", "exclude = ['old']\nlanguages.'*.html' = 'broke'"), ("a.ntpl", "{:; x :}")]);
    for (arguments, input, status, output) in [
        (&["-"][..], "{:; a :}\r\n", 0, "{:;a:}\r\n"),
        (&["-"], "", 0, ""),
        (&["-"], "\u{feff}{:; a :}", 0, "\u{feff}{:;a:}"),
        (&["-", "--stdin-filename", "a.ntpl"], "{:; a :}", 0, "{:;a:}"),
        (&["--stdin-filename", "new/b.html"], "{{b}}", 0, "{{ b }}"),
        (&["-", "--language", "brindille"], "{{ $a }}", 0, "{{$a}}"),
        (&["-", "--check"], "{:; a :}", 1, "<stdin>\n"),
        (&["-", "--check"], "{:;a:}", 0, ""),
        (&["-", "a.ntpl"], "{:; a :}", 2, ""),
        // What cannot be formatted comes back as it is.
        (&["-"], "{:; a :}{:code;", 1, "{:; a :}{:code;"),
        (&["-", "--stdin-filename", "old/a.ntpl"], "{:; a :}", 0, "{:; a :}"),
        (&["-", "--stdin-filename", "a.layout"], "'a ", 0, "'a "),
        (&["-", "--stdin-filename", "notes.txt"], "plain", 2, "plain"),
    ] {
        assert_eq!(format_input(&site, arguments, input), (status, output.to_owned()), "{arguments:?} {input}");
    }
    assert_eq!(site.read("a.ntpl"), "{:; x :}");
}

#[test]
fn standard_input_keeps_its_encoding() {
    let site = Site::new(&[]);
    site.write("input", b"{{a\xE9|upper}}{{b\xE9}}");
    let mut command = site.command(env!("CARGO_BIN_EXE_neutral"));
    command.args(["fmt", "-", "--language", "broke"]).stdin(std::fs::File::open(site.root.join("input")).unwrap());
    assert_eq!(command.output().unwrap().stdout, b"{{ a\xE9|upper }}{{ b\xE9}}");
}

#[test]
fn a_diff_changes_nothing_and_applies_to_give_the_formatted_files() {
    let far_apart = format!("{{:; a :}}\n{}{{:code;\nb:}}", "line\n".repeat(9));
    let files =
        [("my page.ntpl", far_apart.as_bytes()), ("in/old.ntpl", b"caf\xE9\r\n{:; a :}\r\n"), ("tidy.ntpl", b"a")];
    let [patched, formatted] = [Site::new(&[]), Site::new(&[])];
    for (name, bytes) in files {
        patched.write(name, bytes);
        formatted.write(name, bytes);
    }
    let done = patched.command(env!("CARGO_BIN_EXE_neutral")).args(["fmt", "--diff"]).output().unwrap();
    assert_eq!((done.status.code(), patched.read("my page.ntpl")), (Some(1), far_apart.clone()));
    patched.write("changes.diff", done.stdout);
    assert_eq!(patched.run("git", &["apply", "changes.diff"], "").status, 0);
    formatted.neutral(&["fmt"]);
    for (name, _) in files {
        assert_eq!(std::fs::read(patched.root.join(name)).unwrap(), std::fs::read(formatted.root.join(name)).unwrap());
    }
    assert_eq!(format_input(&patched, &["--diff"], ""), (0, String::new()));
    let diff = "--- a/<stdin>\n+++ b/<stdin>\n@@ -1,1 +1,1 @@\n-{:; a :}\n+{:;a:}\n";
    assert_eq!(format_input(&patched, &["-", "--diff"], "{:; a :}\n"), (1, diff.to_owned()));
}

#[test]
fn the_stored_comments_switch_the_formatter_off_and_on() {
    let page = include_str!("stored/v1/switches.ntpl");
    let expected = page.replace("{:; a :}", "{:;a:}").replace("{:; c :}", "{:;c:}");
    assert_eq!(format_input(&Site::new(&[]), &["-"], page), (0, expected));
}
