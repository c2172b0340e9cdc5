//! Files as people save them: in other encodings, with other line ends, broken, or not readable at all.

mod support;

use serde_json::Value;
use support::client::field;
use support::{Run, Site};

type Encode = fn(&str) -> Vec<u8>;

const ENCODINGS: [(&str, Encode); 7] = [
    ("UTF-8", |text| text.into()),
    ("UTF-8 with a mark", |text| format!("\u{feff}{text}").into()),
    ("UTF-16 LE", |text| utf16(&format!("\u{feff}{text}"), u16::to_le_bytes)),
    ("UTF-16 BE", |text| utf16(&format!("\u{feff}{text}"), u16::to_be_bytes)),
    ("UTF-16 LE without a mark", |text| utf16(text, u16::to_le_bytes)),
    ("UTF-16 BE without a mark", |text| utf16(text, u16::to_be_bytes)),
    ("Windows-1252", windows_1252),
];

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn windows_1252(text: &str) -> Vec<u8> {
    text.chars().map(|character| if character == '€' { 0x80 } else { u8::try_from(character).unwrap() }).collect()
}

struct Language {
    id: &'static str,
    extension: &'static str,
    /// Prints `shop` from the schema and `price` from `--data`, and calls the part.
    page: &'static str,
    /// The part's name without its extension, and its text.
    part: (&'static str, &'static str),
    /// Has an error on line 2, and `UNUSED` where a comment can stand.
    faulty: &'static str,
    /// A comment that silences nothing, which `--fix` removes.
    unused: &'static str,
}

const LANGUAGES: [Language; 5] = [
    Language {
        id: "neutral",
        extension: "ntpl",
        page: "{:locale; #/locale.json :}{:data; #/local.json :}\n{:;shop:}\n{:;price:}\n{:include; #/part.ntpl :}\n",
        part: ("part", "{:trans; dessert :} {:;local::kind:}\n"),
        faulty: "<p>\né€ {:nope;:}\nUNUSED</p>\n",
        unused: "{:* neutral-lint: ignore leftover-debug *:}",
    },
    Language {
        id: "brindille",
        extension: "html",
        page: "{{if $shop}}\n{{$shop}}\n{{/if}}\n{{$price}}\n{{:include file=\"./part.html\"}}\n",
        part: ("part", "{{* é *}}crème brûlée\n"),
        faulty: "<p>\né€ {{$shop|nope}}\nUNUSED</p>{{if $shop}}{{/if}}\n",
        unused: "{{* neutral-lint: ignore unescaped-data *}}",
    },
    Language {
        id: "broke",
        extension: "html",
        page: "{% if shop %}\n{{ shop }}\n{% endif %}\n{{ price }}\n{% include \"part.html\" %}\n",
        part: ("part", "{# é #}crème brûlée\n"),
        faulty: "<p>\né€ {{ shop|nope }}\nUNUSED</p>\n",
        unused: "{# neutral-lint: ignore unescaped-data #}",
    },
    Language {
        id: "ebi",
        extension: "html",
        page: "<p x-tag=\"'b'\">\n{shop}\n{price}\n</p>\n<the-part />\n",
        part: ("the-part", "<i x-tag=\"'b'\">crème brûlée</i>\n"),
        faulty: "<p x-tag=\"'b'\">\né€ {nope(shop)}\nUNUSED</p>\n",
        unused: "<!-- neutral-lint: ignore unescaped-data -->",
    },
    Language {
        id: "layout",
        extension: "layout",
        page: "!if $shop:\n  \"$shop\n\"$price\nPart\n",
        part: ("Part", "# é\n'crème brûlée\n"),
        faulty: "'é€\n!nope\nUNUSED\n'é\n",
        unused: "# neutral-lint: ignore unescaped-data",
    },
];

/// One way to save a file.
struct Form {
    name: String,
    encode: Encode,
    line_end: &'static str,
}

impl Form {
    /// The first is the clean one.
    fn all() -> impl Iterator<Item = Form> {
        ENCODINGS.into_iter().flat_map(|(name, encode)| {
            ["\n", "\r\n"].map(|line_end| Form { name: format!("{name}, {line_end:?}"), encode, line_end })
        })
    }

    fn clean() -> Form {
        Form::all().next().unwrap()
    }

    fn bytes(&self, text: &str) -> Vec<u8> {
        (self.encode)(&text.replace('\n', self.line_end))
    }
}

impl Language {
    fn file(&self, stem: &str) -> String {
        format!("{stem}.{}", self.extension)
    }

    /// Only Broke is named in the settings, so the others must be recognised however they are saved.
    fn site(&self, form: &Form) -> Site {
        let languages = if self.id == "broke" { "[languages]\n'*.html' = 'broke'\n" } else { "" };
        // That rule is the one intended difference: it says what the production engine cannot read.
        let settings = format!("schemas = ['schéma.json']\n[rules]\nunsupported-encoding = 'off'\n{languages}");
        let site = Site::new(&[]);
        for (name, text) in [
            ("neutral.toml", &*settings),
            ("schéma.json", "{\"data\": {\n\"shop\": \"Café\",\n\"price\": \"\"\n}}\n"),
            ("data.json", "{\n\"price\": \"4€\"\n}\n"),
            ("locale.json", "{\"trans\": {\n\"en\": {\"dessert\": \"crème\"}\n}}\n"),
            ("local.json", "{\"data\": {\n\"kind\": \"brûlée\"\n}}\n"),
            (&self.file("page"), self.page),
            (&self.file(self.part.0), self.part.1),
            (&self.file("faulty"), &self.faulty.replace("UNUSED", self.unused)),
        ] {
            site.write(name, form.bytes(text));
        }
        site
    }

    fn render(&self, site: &Site, stem: &str, more: &[&str]) -> Run {
        site.neutral(&[&["render", &self.file(stem)], more].concat())
    }
}

fn bytes(site: &Site, name: &str) -> Vec<u8> {
    std::fs::read(site.root.join(name)).unwrap()
}

fn findings(site: &Site, more: &[&str]) -> Value {
    site.lint(&[&["--format", "json"], more].concat()).json()
}

#[test]
fn every_form_renders_and_lints_as_the_clean_one_does() {
    for language in &LANGUAGES {
        // A page keeps the line ends of its template.
        let results = |form: &Form| {
            let site = language.site(form);
            let page = language.render(&site, "page", &["--data", "data.json"]);
            let faulty = language.render(&site, "faulty", &["--schema", "schéma.json"]);
            (page.status, page.out.replace("\r\n", "\n"), faulty.err, findings(&site, &[]), site.lint(&[]).out)
        };
        let clean = results(&Form::clean());
        let (status, page, error, found, _) = &clean;
        assert!(*status == 0 && ["Café", "4€", "crème brûlée"].iter().all(|part| page.contains(part)), "{clean:?}");
        assert!(error.starts_with(&format!("error: {}:2:", language.file("faulty"))), "{error}");
        assert_eq!((&found[0]["path"], &found[0]["start"]["line"]), (&language.file("faulty").into(), &2.into()));
        for form in Form::all().skip(1) {
            assert_eq!(results(&form), clean, "{}, {}", language.id, form.name);
        }
    }
}

#[test]
fn a_baseline_in_any_form_accepts_the_findings_of_templates_in_that_form() {
    let accents = "{:include;\n  é{:;CONTEXT->GET->p:}\n:}\n";
    let site = LANGUAGES[0].site(&Form::clean());
    site.write("accents.ntpl", accents);
    assert_eq!(site.lint(&["--write-baseline", "known.json"]).status, 0);
    let baseline = site.read("known.json");
    assert!(baseline.contains('é'), "{baseline}");
    for form in Form::all() {
        site.write("accents.ntpl", form.bytes(accents));
        site.write("known.json", form.bytes(&baseline));
        assert_eq!(field(&findings(&site, &["--baseline", "known.json"]), "rule"), [""; 0], "{}", form.name);
    }
}

#[test]
fn fix_writes_back_the_form_that_it_read() {
    for language in &LANGUAGES {
        for form in Form::all() {
            let site = language.site(&form);
            let run = site.lint(&["--fix"]);
            assert_eq!(run.err, "Fixed 1 finding in 1 file.\n", "{}, {}: {}", language.id, form.name, run.out);
            let fixed = bytes(&site, &language.file("faulty"));
            assert_eq!(fixed, form.bytes(&language.faulty.replace("UNUSED", "")), "{}, {}", language.id, form.name);
        }
    }
}

#[test]
fn the_lines_that_the_formatter_adds_end_as_the_others_do() {
    for form in Form::all() {
        let site = Site::new(&[]);
        site.write("a.ntpl", form.bytes("é€\n{:code;\n{:; a :}:}\n"));
        assert_eq!(site.neutral(&["fmt"]).status, 0);
        assert_eq!(bytes(&site, "a.ntpl"), form.bytes("é€\n{:code;\n  {:;a:}\n:}\n"), "{}", form.name);
        assert_eq!(site.neutral(&["fmt", "--check"]).status, 0, "{}", form.name);
    }
}

const BROKEN_JSON: &str = "{\n  \"é€\" 1\n}\n";

#[test]
fn every_command_gives_the_file_line_and_cause_of_broken_json() {
    let commands: [(&str, &[&str], i32); 11] = [
        ("schéma.json", &["render", "page.ntpl"], 2),
        ("schéma.json", &["lint"], 2),
        ("schéma.json", &["fmt"], 2),
        ("other.json", &["render", "page.ntpl", "--schema", "other.json"], 2),
        ("other.json", &["render", "page.ntpl", "--data", "other.json"], 2),
        ("other.json", &["lint", "--baseline", "other.json"], 2),
        ("other.json", &["serve", "--port", "0", "--config", "other.json"], 2),
        ("locale.json", &["render", "page.ntpl"], 1),
        ("locale.json", &["lint", "--format", "github"], 1),
        ("local.json", &["render", "page.ntpl"], 1),
        ("local.json", &["lint", "--format", "github"], 1),
    ];
    for form in Form::all() {
        for (name, arguments, status) in commands {
            let site = LANGUAGES[0].site(&form);
            site.write(name, form.bytes(BROKEN_JSON));
            let run = site.neutral(arguments);
            let said = run.err + &run.out;
            let is_located = said.contains(&format!("{name}:2:8: ")) && said.contains("expected `:`");
            assert!(run.status == status && is_located, "{arguments:?}, {}: {said}", form.name);
        }
    }
}

#[test]
fn broken_json_is_located_for_the_other_languages_too() {
    for language in &LANGUAGES[1..] {
        let site = language.site(&Form::clean());
        site.write("data.json", BROKEN_JSON);
        let run = language.render(&site, "page", &["--data", "data.json"]);
        assert_eq!((run.status, &*run.err), (2, "error: data.json:2:8: not valid JSON: expected `:`\n"));
        site.write("schéma.json", BROKEN_JSON);
        for run in [language.render(&site, "page", &[]), site.lint(&[])] {
            assert!(run.status == 2 && run.err.starts_with("error: schéma.json:2:8: "), "{}", run.err);
        }
    }
}

#[test]
fn init_and_preview_warn_of_a_broken_schema_and_go_on() {
    let site = Site::new(&[("a.ntpl", "{:;a:}"), ("schema.json", BROKEN_JSON)]);
    let run = site.neutral(&["init"]);
    assert_eq!((run.status, &*run.err), (0, "warning: schema.json:2:8: not valid JSON: expected `:`\n"));

    site.write("schema-2.json", BROKEN_JSON);
    let mut command = site.command(env!("CARGO_BIN_EXE_neutral"));
    let mut preview =
        command.args(["preview", "a.ntpl", "--no-open"]).stderr(std::process::Stdio::piped()).spawn().unwrap();
    let first = std::io::BufRead::lines(std::io::BufReader::new(preview.stderr.take().unwrap())).next();
    preview.kill().and_then(|()| preview.wait()).unwrap();
    assert_eq!(first.unwrap().unwrap(), "warning: schema-2.json:2:8: this schema is not valid JSON: expected `:`");
}

#[test]
fn a_file_that_is_not_text_is_reported_and_the_run_goes_on() {
    let contents: [(&[u8], &str); 3] = [
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "it is a binary file"),
        (b"\xFF\xFEa\0\0\xD8", "is not valid UTF-16"),
        (b"\xEF\xBB\xBF\xC3\xA9\n\xE9", "line 2 is not valid UTF-8"),
    ];
    for language in &LANGUAGES {
        for (content, cause) in contents {
            let (site, name) = (language.site(&Form::clean()), language.file(language.part.0));
            site.write(&name, content);
            let (lint, fmt) = (site.lint(&["--language", language.id, "--fix"]), site.neutral(&["fmt", &name]));
            assert!(lint.status == 2 && lint.out.contains(cause) && lint.err.starts_with("Fixed 1 "), "{}", lint.out);
            assert!(fmt.status == 2 && fmt.err.contains(cause), "{}", fmt.err);
            for (stem, status) in [(language.part.0, 2), ("page", 1)] {
                let run = language.render(&site, stem, &["--language", language.id]);
                assert!(run.status == status && run.err.contains(cause), "{}: {}", language.id, run.err);
            }
            assert_eq!(bytes(&site, &name), content);
        }
    }
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
    use std::os::unix::process::CommandExt;
    use std::process::Command;

    use super::*;

    const NOBODY: u32 = 65534;

    fn is_root(site: &Site) -> bool {
        site.root.metadata().unwrap().uid() == 0
    }

    fn set_mode(path: &std::path::Path, mode: u32) {
        std::fs::set_permissions(path, PermissionsExt::from_mode(mode)).unwrap();
    }

    fn make_pipe(site: &Site, name: &str) {
        assert!(site.command("mkfifo").arg(name).status().unwrap().success());
    }

    /// Permissions do not hold for root, so root runs a copy of the program as another user.
    fn unprivileged(site: &Site, arguments: &[&str]) -> Run {
        if !is_root(site) {
            return site.neutral(arguments);
        }
        let copy = site.scratch().join("neutral");
        if !copy.exists() {
            // Written by this process, the copy could be held open by another test's child, and then not run.
            assert!(Command::new("cp").arg(env!("CARGO_BIN_EXE_neutral")).arg(&copy).status().unwrap().success());
            [site.scratch(), &site.root, &copy].into_iter().for_each(|path| set_mode(path, 0o755));
        }
        let done = site.command(copy.to_str().unwrap()).args(arguments).uid(NOBODY).gid(NOBODY).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run { status: done.status.code().unwrap(), out: text(done.stdout), err: text(done.stderr) }
    }

    #[test]
    fn loops_pipes_and_folders_named_like_templates_neither_stop_nor_hang_a_run() {
        for language in &LANGUAGES {
            let site = language.site(&Form::clean());
            let names = ["dangling", "folder", "loop", "pipe"].map(|stem| language.file(stem));
            let [dangling, folder, looped, pipe] = &names;
            symlink("nowhere", site.root.join(dangling)).unwrap();
            symlink(looped, site.root.join(looped)).unwrap();
            std::fs::create_dir(site.root.join(folder)).unwrap();
            symlink("..", site.root.join(folder).join("up")).unwrap();
            make_pipe(&site, pipe);

            let faulty = language.file("faulty");
            let paths = |more: &[&str]| field(&findings(&site, &[&["--language", language.id], more].concat()), "path");
            assert_eq!(paths(&[]), [&**dangling, &faulty, &faulty, looped]);
            assert_eq!(
                paths(&[dangling, folder, looped, pipe, &faulty]),
                [&**dangling, &faulty, &faulty, looped, pipe]
            );
            let run = site.neutral(&["fmt", "--language", language.id]);
            assert!(run.status == 2 && run.err.contains(&**looped) && run.err.ends_with(" files.\n"), "{}", run.err);
            for name in &names {
                for arguments in [&["render", name][..], &["render", &faulty, "--data", name]] {
                    let run = site.neutral(arguments);
                    assert!(run.status == 2 && run.err.contains(&format!("cannot read {name}: ")), "{}", run.err);
                }
            }
        }
    }

    #[test]
    fn settings_that_are_a_dangling_link_are_not_taken_for_no_settings() {
        let site = Site::new(&[("a.ntpl", "")]);
        symlink("../gone.toml", site.root.join("neutral.toml")).unwrap();
        let run = site.lint(&[]);
        assert!(run.status == 2 && run.err.starts_with("error: neutral.toml: cannot read this file"), "{}", run.err);
    }

    #[test]
    fn a_baseline_does_not_replace_a_pipe() {
        let site = Site::new(&[]);
        make_pipe(&site, "known.json");
        let run = site.lint(&["--write-baseline", "known.json"]);
        assert_eq!((run.status, &*run.err), (2, "error: cannot write known.json: it is not a regular file\n"));
    }

    #[test]
    fn forbidden_files_and_folders_are_reported_and_the_rest_is_checked() {
        let typo = "{:fillled; a >> b :}";
        let site = Site::new(&[("open.ntpl", typo), ("secret.ntpl", typo), ("private/a.ntpl", typo)]);
        for (name, mode) in [("open.ntpl", 0o444), ("secret.ntpl", 0), ("private", 0)] {
            set_mode(&site.root.join(name), mode);
        }
        let [all, named, fixed, formatted] =
            [&["lint", "--format", "json"][..], &["lint", "private"], &["lint", "--fix", "open.ntpl"], &["fmt"]]
                .map(|arguments| unprivileged(&site, arguments));
        set_mode(&site.root.join("private"), 0o755);

        let folder = "cannot read the folder private: permission denied";
        assert_eq!((all.status, field(&all.json(), "rule")), (2, vec!["unknown-bif".into(), "unreadable-file".into()]));
        assert!(all.err.starts_with(&format!("warning: {folder}; ")), "{}", all.err);
        assert_eq!((named.status, named.err), (2, format!("error: {folder}\n")));
        assert_eq!((fixed.status, &*fixed.err), (2, "error: cannot write open.ntpl: it is read-only\n"));
        assert!(formatted.status == 2 && formatted.err.contains(folder) && formatted.err.contains("secret.ntpl: Perm"));
    }

    #[test]
    fn a_rewritten_file_keeps_its_owner() {
        let site = Site::new(&[("a.ntpl", "{:; a :}")]);
        let path = site.root.join("a.ntpl");
        let owner = if is_root(&site) { NOBODY } else { path.metadata().unwrap().uid() };
        chown(&path, Some(owner), None).unwrap();
        site.neutral(&["fmt"]);
        assert_eq!((&*site.read("a.ntpl"), path.metadata().unwrap().uid()), ("{:;a:}", owner));
    }
}
