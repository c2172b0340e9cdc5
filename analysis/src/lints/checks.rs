//! Runs the checks that need only a file's facts, and then the language's own.

pub(crate) mod calls;
pub(crate) mod evidence;
mod loops;
pub(crate) mod not_included;
#[cfg(test)]
mod tests;
pub(crate) mod unchecked;
mod variables;

use neutral_syntax::bodies::HasBodies;
use neutral_syntax::parts::{Problem, ProblemKind};
use neutral_syntax::{Span, quoted};
use rustc_hash::FxHashSet;

use super::Lint;
use super::markup::{self, Extent};
use super::rules::wrong_shape::Abilities;
use super::rules::{
    INVALID_ARGUMENTS, MISREAD_SYNTAX, ORPHANED_BRANCH, PARTIAL_INTERPOLATION, SYNTAX_ERROR, UNSUPPORTED_PHP,
    include_cycle, missing_file, unknown_name, unknown_variable, unused_file,
};
use super::sinks::{self, Advised};
use crate::base::Diagnostic;
use crate::flow::Value;
use crate::flow::interpreter::Output;
use crate::model::leftovers::free_later;
use crate::model::{Dialect, File};
use calls::Call;

/// A dialect with rules of its own.
pub(crate) trait Checked: Advised + HasBodies {
    const ABILITIES: Abilities = Abilities::NONE;

    /// Those that need no data flow.
    fn check(lint: &mut Lint<Self>);

    /// Runs the file as a page, and then its definitions that the page did not use.
    fn follow_data(lint: &mut Lint<Self>);

    /// Those with named parameters.
    fn calls(file: File<'_, Self>) -> Vec<Call<'_, Self>> {
        calls::includes(file)
    }

    /// Whether the host gives this file a variable that it does not give to all.
    fn is_given(_file: File<Self>, _name: &str) -> bool {
        false
    }

    /// The variables that are printed as they are.
    fn printed(_file: File<Self>) -> FxHashSet<Span> {
        FxHashSet::default()
    }
}

pub(crate) fn check<D: Checked>(file: File<D>) -> Vec<Diagnostic> {
    let rules = |file: File<D>| (check_facts(file), Lint::findings_of(file, variables::check));
    let ((mut found, mut slips), from_flow) = file.side_by_side(rules, check_flow);
    found.extend(from_flow);
    variables::drop_reported(&mut slips, &found);
    found.extend(slips);
    found
}

fn check_facts<D: Checked>(file: File<D>) -> Vec<Diagnostic> {
    let mut lint = Lint::new(file);
    for problem in file.tree().parts().problems() {
        report_problem(&mut lint, problem);
    }
    for (category, name) in &file.facts().foreign {
        unknown_name::check(&mut lint, *category, name);
    }
    for link in &file.facts().links {
        file.cx.give_way();
        missing_file::check(&mut lint, link);
        include_cycle::check(&mut lint, link);
    }
    unknown_variable::check(&mut lint);
    D::check(&mut lint);
    loops::check(&mut lint);
    calls::check(&mut lint);
    unused_file::check(&mut lint);
    lint.found
}

fn check_flow<D: Checked>(file: File<D>) -> Vec<Diagnostic> {
    let mut lint = Lint::new(file);
    D::follow_data(&mut lint);
    let Lint { mut found, outputs, .. } = lint;
    let (harms, faults) = file.side_by_side(
        |file| sinks::findings_in(file, &outputs),
        |file| Lint::findings_of(file, |lint| check_markup(lint, &outputs)),
    );
    found.extend(harms);
    found.extend(faults);
    free_later(outputs);
    found
}

fn check_markup<D: Checked>(lint: &mut Lint<D>, outputs: &[Output]) {
    // While a tag lacks its end, nothing is known of where its branch ends.
    if lint.file.tree().parts().first_stop().is_some() {
        return;
    }
    for (index, output) in outputs.iter().enumerate().filter(|(_, output)| output.is_complete) {
        let extent = if index == 0 { markup::extent_of(lint.file) } else { Some(Extent::Part) };
        if let Some(extent) = extent {
            markup::check(lint, &output.value, extent);
        }
    }
}

/// What the file prints as a page, and what each definition prints that the page does not use.
pub(crate) fn outputs<D: Checked>(file: File<D>) -> Vec<Value> {
    let mut lint = Lint::new(file);
    D::follow_data(&mut lint);
    lint.outputs.into_iter().filter(|output| output.is_complete).map(|output| output.value).collect()
}

pub(crate) fn syntax_errors<D: Dialect>(file: File<D>) -> Vec<Diagnostic> {
    let mut lint = Lint::new(file);
    for problem in file.tree().parts().problems() {
        if problem.stops_rendering() {
            report_problem(&mut lint, problem);
        }
    }
    lint.found
}

fn report_problem<D: Dialect>(lint: &mut Lint<D>, problem: &Problem) {
    let rule = match problem.kind {
        ProblemKind::Syntax | ProblemKind::TooDeep => &SYNTAX_ERROR,
        ProblemKind::Arguments => &INVALID_ARGUMENTS,
        ProblemKind::Misread | ProblemKind::ReferenceBug => &MISREAD_SYNTAX,
        ProblemKind::Orphan => &ORPHANED_BRANCH,
        ProblemKind::PartlyComputed => &PARTIAL_INTERPOLATION,
        ProblemKind::Unsupported => &UNSUPPORTED_PHP,
    };
    let found = lint.report(rule, problem.span, &problem.message);
    if let Some((span, text)) = &problem.repair {
        found.fix(format!("Change to {}", quoted(text)), *span, text, problem.stops_rendering());
    }
}
