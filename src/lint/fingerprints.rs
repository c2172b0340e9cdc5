//! How a code host tells that two runs have the same finding.

use std::collections::HashMap;

use neutral_analysis::Source;
use neutral_syntax::encoding::Encoding;
use sha2::{Digest, Sha256};

use super::Report;

/// One for each finding, all different. Like an entry of a baseline, it is made of the file, the rule and the marked
/// code, so it outlasts other edits, formatting and a new wording of the message.
pub(super) fn of_findings(report: &Report) -> Vec<String> {
    let mut earlier: HashMap<String, usize> = HashMap::new();
    let mut fingerprints = Vec::new();
    for finding in &report.findings {
        let path = report.path_in_repository(&finding.place.path);
        let identity = format!("{path}\0{}\0{}", finding.rule.name, report.marked_code(finding));
        let copies = earlier.entry(identity.clone()).or_default();
        *copies += 1;
        let digest = Sha256::digest(format!("{identity}\0{copies}"));
        fingerprints.push(digest[..16].iter().map(|byte| format!("{byte:02x}")).collect());
    }
    fingerprints
}

/// GitHub's `primaryLocationLineHash` for each line: a polynomial hash of the next 100 UTF-16 units without spaces and
/// tabs, and the number of its occurrence. Its upload action warns of any other value under that name.
pub(super) fn of_lines(source: &Source) -> Vec<String> {
    const WINDOW: usize = 100;
    const BASE: u64 = 37;
    const END_OF_FILE: u16 = 0xFFFF;
    let mark = if source.encoding == Encoding::Utf8WithMark { "\u{feff}" } else { "" };
    let text = format!("{mark}{}", source.text).replace("\r\n", "\n").replace('\r', "\n").replace([' ', '\t'], "");
    let units: Vec<u16> = text.encode_utf16().chain([END_OF_FILE]).chain([0; WINDOW]).collect();
    let later_starts = (1..units.len()).filter(|&at| units[at - 1] == u16::from(b'\n'));
    let mut earlier: HashMap<u64, usize> = HashMap::new();
    let mut hashes = Vec::new();
    for start in std::iter::once(0).chain(later_starts) {
        let window = &units[start..start + WINDOW];
        let hash = window.iter().fold(0, |hash: u64, &unit| hash.wrapping_mul(BASE).wrapping_add(unit.into()));
        let copies = earlier.entry(hash).or_default();
        *copies += 1;
        hashes.push(format!("{hash:x}:{copies}"));
    }
    hashes
}
