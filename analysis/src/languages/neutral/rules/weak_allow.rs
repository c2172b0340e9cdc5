use neutral_syntax::neutral::wildcard::Pattern;

use crate::base::{Diagnostic, Note, Rule, Severity, spelling};
use crate::flow::guard::{Guard, find_bypass};
use crate::languages::neutral::File;
use crate::model::{Namespace, Role};

pub(super) static RULE: Rule = Rule {
    name: "weak-allow",
    severity: Severity::Error,
    summary: "A list guards a name but does not constrain it.",
    explanation: "For a file name, a path with `..` gets through, or one with a leading `/` where the value starts \
                  the name. For a variable or a snippet, names that the author never listed get through. The message \
                  shows such a value.\n\n\
                  The usual causes are `*`, the flag `partial`, the list `any`, and a deny list with doubled \
                  backslashes: in a template, `\\.` is a dot and `\\\\.` is a backslash followed by a wildcard. A \
                  deny list cannot constrain a variable name at all.",
    notes: &[Note {
        bad: r#"//- snippets.ntpl
{:declare; pages >> *.ntpl :}
{:include; #/pages/{:allow; pages >> {:;page:} :}{:else; home.ntpl :} :}"#,
        good: r#"//- snippets.ntpl
{:declare; pages >> home.ntpl about.ntpl :}
{:include; #/pages/{:allow; pages >> {:;page:} :}{:else; home.ntpl :} :}"#,
        ..Note::on("neutral")
    }],
};

pub(super) const UPWARDS: &[&str] = &[r"\.\./?*", r"*/\.\./?*"];
/// Harmful only if the name goes on with a `/`.
pub(super) const ENDS_UPWARDS: &[&str] = &[r"\.\.", r"*/\.\."];
pub(super) const ABSOLUTE: &[&str] = &["/?*"];

/// A path that matches one of `harmful` and gets through.
pub(super) fn path_bypass(guards: &[&Guard], harmful: &[&str]) -> Option<String> {
    // Whoever writes `../shared/a.ntpl` or `/srv/views/*` into a list means it, as far as the fixed part goes.
    let is_intended = |guard: &Guard, word: &str| {
        let is_absolute = harmful == ABSOLUTE && word.starts_with('/') && !word.starts_with("/*");
        // A leading dot is a wildcard too, but `./a.ntpl` and `.a` only come out as an absolute path by accident.
        let has_dots = word.replace('\\', "").contains("../") || (harmful == ABSOLUTE && word.starts_with('.'));
        is_absolute || (has_dots && !guard.is_open_ended(word))
    };
    let shortest = find_bypass(guards, harmful, is_intended)?;
    // The shortest is often odd, such as `../ntpl` for `*.ntpl`, so one that looks like a real attack is preferred.
    let attacks = guards[0].words.iter().map(|word| word.replacen('*', "../secret", 1).replace(['*', '\\'], ""));
    let works = |attack: &String| {
        harmful.iter().any(|goal| Pattern::new(goal).matches(attack))
            && find_bypass(guards, &[&escape(attack)], is_intended).is_some()
    };
    attacks.take(20).find(works).or(Some(shortest))
}

/// A name that nobody listed and that gets through.
pub(super) fn name_bypass(guards: &[&Guard]) -> Option<String> {
    find_bypass(guards, &["secret*"], |guard, word| !guard.is_unanchored(word))
}

pub(super) fn message(guards: &[&Guard], kind: Namespace, bypass: &str) -> String {
    let guard = guards[0];
    let harm = match kind {
        Namespace::Snippet => "any snippet can be played",
        Namespace::Variable => "variables that it should hide can be read",
        _ => "files in other folders can be loaded",
    };
    let advice = match guard {
        Guard { is_set_by_request: true, .. } => {
            "the request decides what is in it, so give it a fixed name and fixed words"
        }
        Guard { denies: true, .. } if kind.is_file() => r"deny `/* \\* *\.\.*`, or list the allowed names instead",
        Guard { denies: true, .. } => "list the allowed names instead of the denied ones",
        Guard { matches_anywhere: true, .. } => "use the flag `replace` instead of `partial`",
        _ => "list the allowed names, without `*`",
    };
    format!(
        "the list `{}` lets `{}` through, so {harm}; {advice}",
        spelling::shown(&guard.list),
        spelling::shown(bypass)
    )
}

/// A pattern that matches only this text.
pub(super) fn escape(text: &str) -> String {
    text.chars()
        .flat_map(|character| "*?.~\\".contains(character).then_some('\\').into_iter().chain([character]))
        .collect()
}

/// Points at the declaration, and offers to halve backslashes that were doubled as in JSON.
pub(super) fn add_declaration(file: File, guard: &Guard, found: &mut Diagnostic) {
    let declarations = file.index.find(file.cx, Namespace::List, Role::Defines, &guard.list);
    let same_words =
        declarations.into_iter().find(|(_, bif)| guard.words.iter().all(|word| bif.code().source().contains(word)));
    let Some((home, words)) = same_words.map(|(home, bif)| (home, bif.code().trim())) else { return };
    if guard.denies && words.source().contains(r"\\.") {
        let change = crate::base::Change::edit(home.source.place(words.span()), words.source().replace(r"\\", r"\"));
        found.offer(r"Escape the list's dots with one backslash, as `\.`", change, false);
    }
    found.relate(home.source.place(words.span()), "the list's words do not stop it");
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::{check, check_fix, check_message, check_quiet};

    fn guarded(words: &str, bif: &str) -> String {
        format!("//- snippets.ntpl\n{{:declare; l >> {words} :}}{bif}")
    }

    #[test]
    fn shows_a_path_that_gets_through() {
        for (words, name, bypass) in [
            ("*.ntpl", "#/{:allow; l >> {:;v:} :}", "`../secret.ntpl`"),
            ("home pages/*", "#/{:allow; l >> {:;v:} :}", "`pages/../secret`"),
            ("pages", "#/{:allow; {:flg; partial :} l >> {:;v:} :}", "`../pages`"),
            ("??", "#/{:allow; l >> {:;v:} :}/a.ntpl", "`..`"),
            (r"*\.\.*", "{:!allow; l >> {:;v:} :}", "`/x`"),
            (r"/* \.\.*", "#/{:!allow; l >> {:;v:} :}", "`x/../x`"),
            ("{:;CONTEXT->GET->l:}", "#/{:allow; l >> {:;v:} :}", "the request decides"),
            ("a", "#/{:allow; {:;CONTEXT->GET->l:} >> {:;v:} :}", "the request decides"),
            ("..........", "#/{:allow; l >> {:;v:} :}", "`../x`"),
        ] {
            check_message(&RULE, &guarded(words, &format!("«{{:include; {name} :}}»")), bypass);
        }
    }

    #[test]
    fn a_list_that_constrains_is_quiet() {
        for (words, name) in [
            ("home.ntpl ../shared/a.ntpl /srv/b.ntpl", "{:allow; l >> {:;v:} :}"),
            ("?? en-??", "#/{:allow; l >> {:;v:} :}.ntpl"),
            (r"*\.\./* */\.\.*", "#/{:!allow; l >> {:;v:} :}.ntpl"),
            ("*.ntpl", "{:allow; l >> {:!allow; traversal >> {:;v:} :} :}"),
            ("{:;from-application:}", "{:allow; l >> {:;v:} :}"),
        ] {
            check_quiet(&guarded(words, &format!("{{:include; {name} :}}")));
        }
    }

    #[test]
    fn a_variable_name_needs_an_anchored_allow_list() {
        check(
            &RULE,
            &guarded("token", "«{:;{:!allow; l >> {:;v:} :}:}»«{:;user->{:allow; any >> {:;CONTEXT->GET->p:} :}:}»"),
        );
        check(
            &RULE,
            &guarded(
                "name label-*",
                "{:;{:allow; l >> {:;v:} :}:}{:snip; tab-{:allow; any >> {:;CONTEXT->GET->p:} :} :}",
            ),
        );
    }

    #[test]
    fn the_fix_halves_doubled_backslashes() {
        let include = "{:include; #/{:!allow; l >> {:;v:} :}{:else; a :} :}";
        check_fix(&guarded(r"/* \\\\* *\\.\\.*", include), &guarded(r"/* \\* *\.\.*", include));
    }
}
