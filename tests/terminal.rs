//! What reaches a terminal: colours, the progress line, and nothing that a user's file could command it with.

#![cfg(unix)]

mod support;

use std::fs::File;
use std::io::Read;
use std::process::{Child, Command};

use rustix::fs::{Mode, OFlags};
use rustix::pty::{self, OpenptFlags};
use support::Site;

const ESCAPE: char = '\u{1b}';
const ERASE_LINE: &str = "\r\u{1b}[2K";

/// A program whose output goes to a pseudo-terminal. Its input is a pipe.
struct Terminal {
    program: Child,
    screen: File,
    shown: Vec<u8>,
}

impl Terminal {
    fn start(mut command: Command) -> Terminal {
        let screen = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
        pty::grantpt(&screen).and_then(|()| pty::unlockpt(&screen)).unwrap();
        let name = pty::ptsname(&screen, Vec::new()).unwrap();
        let line = rustix::fs::open(name, OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC, Mode::empty()).unwrap();
        let program = command.stdout(line.try_clone().unwrap()).stderr(line).spawn().unwrap();
        Terminal { program, screen: screen.into(), shown: Vec::new() }
    }

    /// False once the program has ended, which Linux tells with an error.
    fn read_more(&mut self) -> bool {
        let mut buffer = [0; 4096];
        let count = self.screen.read(&mut buffer).unwrap_or_default();
        self.shown.extend(&buffer[..count]);
        count > 0
    }

    fn finish(mut self) -> String {
        drop(self.program.stdin.take());
        while self.read_more() {}
        self.program.wait().unwrap();
        String::from_utf8(self.shown).unwrap().replace("\r\n", "\n")
    }
}

fn neutral(site: &Site, arguments: &[&str], environment: &[(&str, &str)]) -> Command {
    let mut command = site.command(env!("CARGO_BIN_EXE_neutral"));
    command.args(arguments).env("TERM", "xterm").env_remove("NO_COLOR").env_remove("CLICOLOR");
    // A CI system's terminal gets colours even if it calls itself dumb.
    command.env_remove("CI");
    command.envs(environment.iter().copied());
    command
}

/// What is left of a run once the progress line, which a slow machine may show, has been erased.
fn on_terminal(site: &Site, arguments: &[&str], environment: &[(&str, &str)]) -> String {
    let shown = Terminal::start(neutral(site, arguments, environment)).finish();
    shown.split_inclusive('\n').filter_map(|line| line.rsplit(ERASE_LINE).next()).collect()
}

fn without_colours(text: &str) -> String {
    let mut parts = text.split("\u{1b}[");
    let first = parts.next().unwrap().to_owned();
    parts.fold(first, |plain, part| {
        let rest = part.trim_start_matches(|character: char| character.is_ascii_digit() || character == ';');
        plain + rest.strip_prefix('m').unwrap_or_else(|| panic!("a sequence that is no colour in {text:?}"))
    })
}

#[test]
fn colours_are_for_terminals_and_no_color_takes_them_away() {
    let site = Site::new(&[("a.ntpl", "{:nope;:}")]);
    for arguments in [&["lint"][..], &["--help"], &["lint", "--help"], &["render", "--nope"]] {
        assert!(on_terminal(&site, arguments, &[]).contains(ESCAPE), "{arguments:?}");
        assert!(on_terminal(&site, arguments, &[("NO_COLOR", "")]).contains(ESCAPE), "{arguments:?}");
        let piped = site.neutral(arguments);
        let piped = piped.out + &piped.err;
        assert!(!piped.contains(ESCAPE), "{piped}");
        for environment in
            [&[("NO_COLOR", "1")][..], &[("NO_COLOR", "1"), ("CLICOLOR_FORCE", "1")], &[("TERM", "dumb")]]
        {
            assert_eq!(on_terminal(&site, arguments, environment), piped, "{environment:?}");
        }
    }
    for arguments in [&["render", "a.ntpl"][..], &["fmt"], &["lint", "--explain", "weak-allow"], &["init"]] {
        assert!(!on_terminal(&site, arguments, &[("NO_COLOR", "1")]).contains(ESCAPE), "{arguments:?}");
    }
}

#[test]
fn a_long_run_shows_its_progress_and_erases_it_before_the_findings() {
    let site = Site::new(&[("a.ntpl", "{:nope;:}")]);
    // The run lasts for as long as its input stays open.
    let mut terminal = Terminal::start(neutral(&site, &["lint", "-", "a.ntpl"], &[("NO_COLOR", "1")]));
    while !String::from_utf8_lossy(&terminal.shown).contains("Reading the files") {
        assert!(terminal.read_more());
    }
    let shown = terminal.finish();
    let (progress, findings) = shown.rsplit_once(ERASE_LINE).unwrap();
    assert!(!progress.contains('\n') && !progress.replace(ERASE_LINE, "").contains(ESCAPE), "{progress:?}");
    let piped = site.lint(&["-", "a.ntpl"]);
    assert_eq!((findings, ""), (&*piped.out, &*piped.err));
}

#[test]
fn no_control_character_of_a_file_or_its_name_is_printed() {
    const CONTROLS: &str = "\u{1b}[2J\u{7}\u{8}\u{7f}\u{9b}2J\u{202e}\r\n::error::";
    let [page, layout, missing, option] =
        ["a@.ntpl", "b@.layout", "none@", "--@"].map(|name| name.replace('@', CONTROLS));
    let site = Site::new(&[
        (&page, &format!("{{:code;\n{{:include; {{:flg; require :}} >> a{CONTROLS}b :}}:}}")),
        (&layout, &format!("!{CONTROLS}")),
    ]);
    let check = |arguments: &[&str]| {
        let shown = without_colours(&on_terminal(&site, arguments, &[]));
        let is_raw = |character: char| character.is_control() && character != '\n' || character == '\u{202e}';
        let forges_a_command = shown.lines().any(|line| line.trim_start().starts_with("::error::"));
        assert!(shown.contains("2J") && !shown.contains(is_raw) && !forges_a_command, "{arguments:?}: {shown:?}");
    };
    for format in ["text", "json", "sarif", "github", "gitlab"] {
        check(&["lint", "--format", format]);
    }
    for arguments in [
        &["render", &page][..],
        &["render", &page, "--json"],
        &["render", &layout, "--json"],
        &["render", &page, "--data", &page],
        &["render", &page, "--preview", &missing],
        &["fmt", "--check"],
        &["lint", "--baseline", &page],
        &["lint", "--language", &missing],
        &["lint", "--explain", &missing],
        &["lint", &option],
    ] {
        check(arguments);
    }
    for command in ["render", "preview", "init", "lint", "fmt", "clean-cache"] {
        check(&[command, &missing]);
    }
    site.write("neutral.toml", r#""\u001b[2J\u009b\n::error::" = 1"#);
    check(&["lint"]);
}

#[test]
fn json_and_the_page_keep_what_a_terminal_is_spared() {
    let site = Site::new(&[("a.ntpl", "a\u{1b}[1m\u{7f}\u{9b}\u{202e}é")]);
    assert_eq!(site.neutral(&["render", "a.ntpl"]).out, site.read("a.ntpl"));
    assert_eq!(site.neutral(&["render", "a.ntpl", "--json"]).json()["output"], site.read("a.ntpl"));
}
