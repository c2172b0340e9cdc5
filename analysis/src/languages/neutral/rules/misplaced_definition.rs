use std::cell::LazyCell;

use neutral_syntax::neutral::{Bif, BifKind, Block, names};

use super::Lint;
use crate::base::{Note, Rule, Severity, paths};
use crate::languages::neutral::File;
use crate::languages::neutral::document::up_to;
use crate::model::{Namespace, Role};

pub(super) static RULE: Rule = Rule {
    name: "misplaced-definition",
    severity: Severity::Error,
    summary: "A snippet, list or param is set where that is not allowed.",
    explanation: "The definition is dropped, and whatever uses it prints nothing. Snippets and lists are set in a \
                  file whose path contains `snippet`; a snippet may also be set directly inside another. A param is \
                  set directly inside `code`.\n\n\
                  Some applications read a file themselves and hand its text over as a snippet. So a file that no \
                  template includes and that prints nothing of its own may set snippets, provided that the project \
                  plays a snippet which none of its files defines.",
    notes: &[Note {
        bad: r#"//- page.ntpl
{:snip; rule >> <hr> :}{:snip; rule :}"#,
        good: r#"//- page.ntpl
{:include; #/snippets.ntpl :}{:snip; rule :}
//- snippets.ntpl
{:snip; rule >> <hr> :}"#,
        ..Note::on("neutral")
    }],
};

pub(super) fn check(lint: &mut Lint) {
    let file = lint.file;
    let is_snippet_file = names::is_snippet_file(&file.cx.shown(file.path()));
    let is_snippet_text = LazyCell::new(|| may_be_played_by_application(file));
    for bif in file.document.live_bifs().filter(|bif| bif.is_closed()) {
        let Some(name) = bif.parameters() else { continue };
        let parent = bif.parent().map(Bif::kind);
        // A snippet runs as part of the file that plays it, and that may be a snippet file.
        let is_in_snippet = || bif.ancestors().any(|outer| outer.kind() == Some(BifKind::Snippet));
        let message = match bif.kind() {
            _ if parent == Some(None) => continue,
            Some(BifKind::Param) if parent != Some(Some(BifKind::Code)) => {
                "this param is not set, because it is not directly inside `code`; wrap it and its users in `{:code; … :}`"
            }
            _ if is_snippet_file || is_in_snippet() => continue,
            Some(BifKind::Snippet) if parent.is_some() || !*is_snippet_text => {
                "this snippet is not set, because the file's path does not contain `snippet`; move it to a file such as `snippets.ntpl` and include that"
            }
            Some(BifKind::Declare) => {
                "this list is not declared, because the file's path does not contain `snippet`; move it to a file such as `snippets.ntpl` and include that"
            }
            _ => continue,
        };
        lint.report(&RULE, up_to(bif, name), message);
    }
}

fn may_be_played_by_application(file: File) -> bool {
    let (cx, index) = (file.cx, file.index);
    prints_nothing(file.document.root())
        && !index.may_mention(cx, Namespace::Template, Role::Uses, &paths::slashed(file.path()))
        && index.plays_unset_snippet(cx)
}

fn prints_nothing(block: Block) -> bool {
    use BifKind::*;
    let is_silent = |bif: Bif| match bif.kind() {
        Some(Snippet | Param) => bif.arrow().is_some(),
        Some(Variable) => bif.content().trim_trivia().span().is_empty(),
        Some(Array | Bool | Cache | Code | Contains | Defined | Each | Else | Eval | Filled | Same) => {
            prints_nothing(bif.code())
        }
        Some(Data | Declare | Include | Locale | Moveto) => true,
        _ => false,
    };
    block.texts().all(|span| block.file_text()[span].trim().is_empty()) && block.bifs().all(is_silent)
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::check;

    #[test]
    fn each_definition_has_its_place() {
        check(&RULE, "«{:snip; a» >> {:snip; b >> x :} :}«{:declare; l» >> a :}«{:param; p» >> 1 :}{:snip; a :}");
        check(
            &RULE,
            "//- snippets/a.ntpl\n{:snip; a >> x :}{:declare; l >> a :}{:code; {:param; p >> 1 :}{:bool; v >> «{:param; q» >> 1 :} :} :}",
        );
    }

    #[test]
    fn a_file_that_the_application_plays_may_set_snippets() {
        let init = "//- init.ntpl\n{:snip; head >> <meta> :}{:moveto; </head >> {:snip; head :} :}";
        check(&RULE, &format!("{init}\n//- page.ntpl\n{{:snip; from-application :}}"));
        check(
            &RULE,
            &format!(
                "{}\n//- page.ntpl\n{{:include; #/init.ntpl :}}{{:snip; other :}}",
                init.replace("{:snip; head >>", "«{:snip; head» >>")
            ),
        );
        check(&RULE, "//- lib.ntpl\n«{:snip; a» >> x :}\n//- page.ntpl\n{:snip; a :}");
    }
}
