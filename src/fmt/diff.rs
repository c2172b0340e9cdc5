//! `neutral fmt --diff`.

use std::io::IsTerminal;

use neutral_analysis::Source;
use neutral_syntax::encoding::{self, Encoding};
use similar::{Algorithm, DiffTag};

use crate::output::{self, printable};

const CONTEXT_LINES: usize = 3;

/// Prints a unified diff. In a pipe it has the file's own bytes, so that `git apply` takes it.
pub(super) fn print(name: &str, old: &Source, new: &str) -> Result<(), String> {
    if std::io::stdout().is_terminal() {
        let hunks = hunks(old.text.as_bytes(), new.as_bytes());
        let lines = String::from_utf8_lossy(&hunks);
        return output::print_styled(&(heading(name) + &lines.lines().map(styled).collect::<String>()));
    }
    // Tools that apply a diff take UTF-16 for binary data, so it may as well be readable.
    let encoding = if matches!(old.encoding, Encoding::Utf16 { .. }) { Encoding::Utf8 } else { old.encoding };
    let encode = |text| encoding::encode(text, encoding).map_err(|cause| cause.to_string());
    output::print_bytes(&[heading(name).into_bytes(), hunks(&encode(&old.text)?, &encode(new)?)].concat())
}

/// A tab tells `patch` where a name with spaces ends.
fn heading(name: &str) -> String {
    let end = if name.contains(' ') { "\t" } else { "" };
    format!("--- a/{name}{end}\n+++ b/{name}{end}\n")
}

fn styled(line: &str) -> String {
    let colour = match line.bytes().next() {
        Some(b'-') => 31,
        Some(b'+') => 32,
        Some(b'@') => 36,
        _ => 0,
    };
    let shown: Vec<String> = line.split('\t').map(printable).collect();
    format!("\u{1b}[{colour}m{}\u{1b}[0m\n", shown.join("\t"))
}

fn hunks(old: &[u8], new: &[u8]) -> Vec<u8> {
    let [old, new] = [old, new].map(|text| Vec::from_iter(text.split_inclusive(|&byte| byte == b'\n')));
    let changes = similar::capture_diff_slices(Algorithm::Patience, &old, &new);
    let mut diff = Vec::new();
    for hunk in similar::group_diff_ops(changes, CONTEXT_LINES) {
        let Some(first) = hunk.first() else { continue };
        let old_lines: usize = hunk.iter().map(|change| change.old_range().len()).sum();
        let new_lines: usize = hunk.iter().map(|change| change.new_range().len()).sum();
        let (old_start, new_start) = (first.old_range().start + 1, first.new_range().start + 1);
        diff.extend(format!("@@ -{old_start},{old_lines} +{new_start},{new_lines} @@\n").bytes());
        for change in &hunk {
            if change.tag() == DiffTag::Equal {
                add_lines(&mut diff, b' ', &old[change.old_range()]);
            } else {
                add_lines(&mut diff, b'-', &old[change.old_range()]);
                add_lines(&mut diff, b'+', &new[change.new_range()]);
            }
        }
    }
    diff
}

fn add_lines(diff: &mut Vec<u8>, sign: u8, lines: &[&[u8]]) {
    for line in lines {
        diff.push(sign);
        diff.extend(*line);
        if !line.ends_with(b"\n") {
            diff.extend(b"\n\\ No newline at end of file\n");
        }
    }
}
