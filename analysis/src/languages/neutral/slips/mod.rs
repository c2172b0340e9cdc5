//! Everyday mistakes, which the engine answers with an empty text. These checks weigh the rest of the project as
//! evidence, and keep what they learn for the length of one file's check.

mod habits;
mod params;
mod paths;
pub(super) mod snippets;
#[cfg(test)]
mod tests;
pub(super) mod unchecked;
pub(super) mod variables;

use neutral_syntax::neutral::BifKind;

use super::mentions;
use super::rules::Lint;
use crate::lints::checks::evidence::Evidence;
use crate::lints::rules::unused_file;
use crate::model::{Namespace, Role};

pub(super) fn check<'a>(lint: &mut Lint<'a>) {
    let file = lint.file;
    let mut evidence = Evidence::new(file, move || variables::keys_read(file.document), Vec::new());
    let mut variables = variables::Checker::default();
    let mut params = params::Checker::new(file);
    let mut snippets = snippets::Checker::default();
    for bif in file.document.live_bifs().filter(|bif| bif.is_closed()) {
        file.cx.give_way();
        let is_foreign = habits::check(lint, bif);
        if bif.kind() == Some(BifKind::Code) {
            params.check_block(lint, bif);
        }
        for mention in mentions::of(bif) {
            match (mention.kind, mention.role) {
                (Namespace::Variable, Role::Uses) if !is_foreign => variables.check_read(lint, &mut evidence, mention),
                (Namespace::Variable, Role::Defines) => variables::check_binding(lint, &mut evidence, mention),
                (Namespace::Snippet, Role::Uses) => {
                    snippets.check_play(lint, &mut evidence, mention);
                    params.check_play(lint, mention);
                }
                (Namespace::Snippet, Role::Defines) => snippets.check_definition(lint, mention),
                (Namespace::Param, Role::Uses) => params::check_read(lint, mention),
                (Namespace::Param, Role::Defines) => snippets::check_passed_name(lint, mention),
                (kind, Role::Uses) if kind.is_file() => paths::check(lint, mention),
                _ => {}
            }
        }
    }
    if file.is_snippet_file() && file.names_for(Namespace::Template, file.path()).is_empty() {
        unused_file::report(lint);
    }
}
