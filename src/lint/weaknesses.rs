//! The security rules, each with its entry in MITRE's Common Weakness Enumeration.

use neutral_analysis::Rule;

pub(super) struct Weakness {
    rule: &'static str,
    pub(super) cwe: u32,
    /// Our estimate for a typical finding, on the scale of CVSS: medium from 4, high from 7, critical from 9.
    pub(super) severity: &'static str,
}

const ALL: [Weakness; 18] = [
    Weakness { rule: "cached-private-data", cwe: 524, severity: "7.5" },
    Weakness { rule: "code-injection", cwe: 94, severity: "9.8" },
    Weakness { rule: "dangerous-php", cwe: 676, severity: "6.3" },
    Weakness { rule: "ineffective-restrict", cwe: 862, severity: "7.5" },
    Weakness { rule: "insecure-file-name", cwe: 22, severity: "7.5" },
    Weakness { rule: "insecure-pattern", cwe: 1333, severity: "5.3" },
    Weakness { rule: "insecure-snippet-name", cwe: 913, severity: "6.5" },
    Weakness { rule: "insecure-varname", cwe: 914, severity: "7.5" },
    Weakness { rule: "leftover-debug", cwe: 489, severity: "5.3" },
    Weakness { rule: "missing-csrf-check", cwe: 352, severity: "6.5" },
    Weakness { rule: "open-redirect", cwe: 601, severity: "6.1" },
    Weakness { rule: "parameter-in-code", cwe: 94, severity: "7.3" },
    Weakness { rule: "sql-injection", cwe: 89, severity: "8.8" },
    Weakness { rule: "unbounded-loop", cwe: 606, severity: "7.5" },
    Weakness { rule: "unescaped-data", cwe: 79, severity: "5.4" },
    Weakness { rule: "unescaped-request-data", cwe: 79, severity: "7.1" },
    Weakness { rule: "unsafe-lookup", cwe: 749, severity: "5.3" },
    Weakness { rule: "weak-allow", cwe: 183, severity: "7.5" },
];

pub(super) fn of(rule: &Rule) -> Option<&'static Weakness> {
    ALL.iter().find(|weakness| weakness.rule == rule.name)
}
