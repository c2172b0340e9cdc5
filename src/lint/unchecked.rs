//! `--unchecked`: the names that rules could not judge.

use std::path::Path;

use neutral_analysis::{Unchecked, Workspace};
use rayon::prelude::*;

use super::Report;
use super::only::Only;
use crate::output::{counted, printable};

fn places_in(workspace: &Workspace, path: &Path, only: Only) -> Vec<Unchecked> {
    let mut places = workspace.project(path).map(|project| project.unchecked(path)).unwrap_or_default();
    places.retain(|left| only.has(left.rule.name));
    places
}

pub(super) fn exists(report: &Report, only: Only) -> bool {
    let workspace = report.workspace;
    report.files.par_iter().any(|path| !places_in(workspace, path, only).is_empty())
}

pub(super) fn format(report: &Report, only: Only) -> String {
    let mut text = String::new();
    let mut count = 0;
    for left in report.files.iter().flat_map(|path| places_in(report.workspace, path, only)) {
        let shown = report.show(&left.place);
        let line =
            format!("{}:{}:{}: {}: {}", shown.path, shown.start.line, shown.start.column, left.rule.name, left.reason);
        text += &(printable(&line) + "\n");
        count += 1;
    }
    text + &format!("Not fully checked: {} in {}.\n", counted(count, "place"), counted(report.files.len(), "file"))
}
