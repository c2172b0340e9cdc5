//! `--unchecked`: the names that rules could not judge.

use neutral_analysis::Unchecked;

use super::Report;
use super::only::Only;
use crate::output::{counted, printable};

/// A file is only looked at when its turn comes.
fn places<'a>(report: &'a Report, only: Only<'a>) -> impl Iterator<Item = Unchecked> {
    let by_file = report.files.iter().filter_map(|path| Some(report.workspace.project(path)?.unchecked(path)));
    by_file.flatten().filter(move |left| only.has(left.rule.name))
}

pub(super) fn exists(report: &Report, only: Only) -> bool {
    places(report, only).next().is_some()
}

pub(super) fn format(report: &Report, only: Only) -> String {
    let mut text = String::new();
    let mut count = 0;
    for left in places(report, only) {
        let shown = report.show(&left.place);
        let line =
            format!("{}:{}:{}: {}: {}", shown.path, shown.start.line, shown.start.column, left.rule.name, left.reason);
        text += &(printable(&line) + "\n");
        count += 1;
    }
    text + &format!("Not fully checked: {} in {}.\n", counted(count, "place"), counted(report.files.len(), "file"))
}
