//! Each feature in the four languages that share a frontend. Neutral's tests lie beside its own.

mod comments;
mod completion;
mod doubts;
mod moves;
mod ranges;
mod refactoring;
mod refactoring_keeps_pages;
mod references;
mod rename;
mod same_page;
mod structure;

use crate::testing::tester::Tester;

const NEUTRAL: Tester = Tester { language: "neutral", page: "page.ntpl" };
const BRINDILLE: Tester = Tester { language: "brindille", page: "page.html" };
const BROKE: Tester = Tester { language: "broke", page: "page.html" };
const EBI: Tester = Tester { language: "ebi", page: "page.html" };
const LAYOUT: Tester = Tester { language: "layout", page: "page.layout" };
