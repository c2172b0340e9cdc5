//! What a file keeps when `neutral fmt` or `--fix` rewrites it, and when it is left alone instead.

#![cfg(unix)]

mod support;

use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::process::{Command, Output, Stdio};

use support::{Site, files_under};

const BEFORE: &str = "{:fillled; a >> b :}{:; a :}";
/// Each command, and what it makes of that.
const COMMANDS: [(&[&str], &str); 2] =
    [(&["fmt"], "{:fillled; a >> b :}{:;a:}"), (&["lint", "--fix"], "{:filled; a >> b :}{:; a :}")];

fn set_mode(site: &Site, name: &str, mode: u32) {
    std::fs::set_permissions(site.root.join(name), PermissionsExt::from_mode(mode)).unwrap();
}

#[test]
fn a_file_with_hard_links_is_left_alone_and_the_rest_is_rewritten() {
    for (command, after) in COMMANDS {
        let site = Site::new(&[("a.ntpl", BEFORE), ("b.ntpl", BEFORE)]);
        std::fs::hard_link(site.root.join("a.ntpl"), site.root.join("twin.txt")).unwrap();
        let run = site.neutral(command);
        assert!(run.status == 2 && run.err.contains("it has other hard links"), "{}", run.err);
        assert_eq!([site.read("a.ntpl"), site.read("b.ntpl")], [BEFORE, after]);
        assert_eq!(site.root.join("a.ntpl").metadata().unwrap().nlink(), 2);
    }
}

#[test]
fn a_link_is_written_through_only_inside_the_project() {
    for (command, after) in COMMANDS {
        let site = Site::new(&[("real.ntpl", BEFORE), ("../outside/a.ntpl", BEFORE)]);
        for (target, name) in [("real.ntpl", "alias.ntpl"), ("../outside/a.ntpl", "out.ntpl"), ("../outside", "folder")]
        {
            symlink(target, site.root.join(name)).unwrap();
        }
        for named in [".", "out.ntpl", "folder", "folder/a.ntpl"] {
            let run = site.neutral(&[command, &[named]].concat());
            assert!(run.status == 2 && run.err.contains("it is a link out of the project"), "{named}: {}", run.err);
            assert_eq!(run.err.matches("error: ").count(), 1, "{}", run.err);
        }
        assert_eq!([site.read("real.ntpl"), site.read("../outside/a.ntpl")], [after, BEFORE]);
        assert!(site.root.join("alias.ntpl").is_symlink());
    }
}

#[test]
fn a_step_up_from_a_link_means_what_it_means_to_the_system() {
    let site = Site::new(&[("a.ntpl", BEFORE), ("deep/a.ntpl", BEFORE), ("deep/inner/b.txt", "")]);
    symlink("deep/inner", site.root.join("link")).unwrap();
    assert_eq!(site.neutral(&["fmt", "link/../a.ntpl"]).out, "deep/a.ntpl\n");
    assert_eq!(site.read("a.ntpl"), BEFORE);
}

/// An access control list as Linux stores it, which lets one more user read.
#[cfg(target_os = "linux")]
fn list_with_reader(user: u32) -> Vec<u8> {
    let entries: [(u16, u16, u32); 5] =
        [(0x01, 6, u32::MAX), (0x02, 4, user), (0x04, 0, u32::MAX), (0x10, 4, u32::MAX), (0x20, 0, u32::MAX)];
    let mut list = 2u32.to_le_bytes().to_vec();
    for (kind, rights, id) in entries {
        list.extend([&kind.to_le_bytes()[..], &rights.to_le_bytes(), &id.to_le_bytes()].concat());
    }
    list
}

#[cfg(target_os = "linux")]
#[test]
fn attributes_and_access_lists_stay_as_they_are() {
    const ACCESS: &str = "system.posix_acl_access";
    for (command, after) in COMMANDS {
        let site = Site::new(&[("listed.ntpl", BEFORE), ("plain.ntpl", BEFORE)]);
        let [listed, plain] = ["listed.ntpl", "plain.ntpl"].map(|name| site.root.join(name));
        xattr::set(&listed, "user.origin", b"design").unwrap();
        xattr::set(&listed, ACCESS, &list_with_reader(1234)).unwrap();
        xattr::set(&site.root, "system.posix_acl_default", &list_with_reader(4321)).unwrap();
        site.neutral(command);
        assert_eq!([site.read("listed.ntpl"), site.read("plain.ntpl")], [after, after]);
        assert_eq!(xattr::get(&listed, "user.origin").unwrap().unwrap(), b"design");
        assert_eq!(xattr::get(&listed, ACCESS).unwrap(), Some(list_with_reader(1234)));
        assert_eq!(xattr::get(&plain, ACCESS).unwrap(), None);
    }
}

fn as_root(site: &Site, script: &str) -> std::io::Result<Output> {
    let is_root = site.scratch().metadata()?.uid() == 0;
    let shell: &[&str] = if is_root { &["sh", "-ec", script] } else { &["sudo", "-n", "sh", "-ec", script] };
    Command::new(shell[0]).args(&shell[1..]).current_dir(&site.root).output()
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_keeps_its_owner_and_group_or_is_left_alone() {
    for (command, after) in COMMANDS {
        let site = Site::new(&[("mine.ntpl", BEFORE), ("theirs.ntpl", BEFORE), ("other-group.ntpl", BEFORE)]);
        if !as_root(&site, "true").is_ok_and(|done| done.status.success()) {
            assert!(std::env::var_os("CI").is_none(), "this test needs root or sudo");
            return eprintln!("not run: only root can give files to other users");
        }
        set_mode(&site, "..", 0o755);
        set_mode(&site, ".", 0o777);
        let script = format!(
            "cp '{}' ../neutral; chmod 664 *; chown 1000:33 mine.ntpl; chown 1234:33 theirs.ntpl
             chown 1000:44 other-group.ntpl; setpriv --reuid 1000 --regid 1000 --groups 33 ../neutral {}",
            env!("CARGO_BIN_EXE_neutral"),
            command.join(" ")
        );
        let run = as_root(&site, &script).unwrap();
        let said = String::from_utf8(run.stderr).unwrap();
        assert_eq!(run.status.code(), Some(2), "{said}");
        assert!(said.contains("lose its owner, user 1234") && said.contains("lose its group, 44"), "{said}");
        for (name, text, owner) in [
            ("mine.ntpl", after, (1000, 33)),
            ("theirs.ntpl", BEFORE, (1234, 33)),
            ("other-group.ntpl", BEFORE, (1000, 44)),
        ] {
            let metadata = site.root.join(name).metadata().unwrap();
            assert_eq!(
                (&*site.read(name), (metadata.uid(), metadata.gid()), metadata.mode() & 0o777),
                (text, owner, 0o664)
            );
        }
        assert_eq!(files_under(&site.root).len(), 3);
    }
}

#[test]
fn a_write_that_fails_half_way_leaves_the_file_and_nothing_else() {
    let long = format!("{BEFORE}{}", "x".repeat(20_000));
    for (command, _) in COMMANDS {
        let site = Site::new(&[("a.ntpl", &long)]);
        let limited = ["-c", "ulimit -f 8; exec \"$0\" \"$@\"", env!("CARGO_BIN_EXE_neutral")];
        let run = site.run("sh", &[&limited, command].concat(), "");
        assert!(run.status == 2 && run.err.contains("File too large"), "{}", run.err);
        assert_eq!((site.read("a.ntpl"), files_under(&site.root).len()), (long.clone(), 1));
    }
}

#[test]
fn an_interrupted_run_leaves_no_temporary_file() {
    use std::io::{BufRead, BufReader};
    const FILES: usize = 200;
    for signal in [rustix::process::Signal::INT, rustix::process::Signal::TERM, rustix::process::Signal::HUP] {
        let site = Site::new(&[]);
        (0..FILES).for_each(|number| site.write(&format!("{number}.ntpl"), BEFORE));
        let mut run = site.command(env!("CARGO_BIN_EXE_neutral")).arg("fmt").stderr(Stdio::null()).spawn().unwrap();
        // Once it has named a file, it spends nearly all its time writing.
        let mut names = BufReader::new(run.stdout.take().unwrap()).lines();
        names.next().unwrap().unwrap();
        rustix::process::kill_process(rustix::process::Pid::from_child(&run), signal).unwrap();
        run.wait().unwrap();
        let files = files_under(&site.root);
        assert_eq!(files.len(), FILES);
        for text in files.iter().map(|file| std::fs::read_to_string(file).unwrap()) {
            assert!(text == BEFORE || text == COMMANDS[0].1, "{text}");
        }
    }
}

#[test]
fn in_an_unknown_code_page_only_ascii_bytes_change() {
    // `Привет а` in cp866, whose last letter is Windows-1252's no-break space.
    let russian: &[u8] = b"\x8F\xE0\xA8\xA2\xA5\xE2 \xA0";
    // A letter of GBK that ends in the same byte, and one that starts with it.
    for words in [russian, b"\x90\xA0", b"\xA0\xB0"] {
        let site = Site::new(&[]);
        let unused = [b"{:* neutral-lint: ignore unknown-bif -- ", words, b" *:}\n"].concat();
        site.write("a.ntpl", [&unused, &b"{:code;"[..], words, b":}{:; a :}"].concat());
        assert_eq!(site.neutral(&["fmt"]).status, 0);
        assert!(!site.lint(&["--fix"]).out.contains("--fix repairs"));
        let rewritten = std::fs::read(site.root.join("a.ntpl")).unwrap();
        let without_spaces: Vec<u8> = rewritten[unused.len()..].iter().copied().filter(|&byte| byte != b' ').collect();
        let letters: Vec<u8> = words.iter().copied().filter(|&byte| byte != b' ').collect();
        assert!(rewritten.starts_with(&unused));
        assert_eq!(without_spaces, [&b"{:code;"[..], &letters, b":}{:;a:}"].concat());
        assert_eq!(site.neutral(&["fmt", "--check"]).status, 0);
    }
}
