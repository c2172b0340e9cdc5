use neutral_syntax::neutral::BifKind;

use crate::base::spelling::HOLE;
use crate::base::{Diagnostic, paths};
use crate::languages::neutral::mentions::Mention;
use crate::languages::neutral::{File, files};
use crate::model::Namespace;

pub(super) fn from_request(name: &str) -> String {
    format!(
        "request data `{name}` is part of this file name, so a visitor chooses which file is loaded; pass it through `{{:allow; LIST >> … :}}` first"
    )
}

pub(super) fn from_variable(name: &str) -> String {
    format!(
        "`{name}` is the whole of this file name, so it can load any file; pass it through `{{:allow; LIST >> … :}}` first"
    )
}

pub(super) const REFUSED: &str = "the engine refuses a file name that starts with a variable and ends with a BIF, so nothing is loaded; pass it through `{:allow; LIST >> … :}`, or end it with fixed text";

/// Offers to wrap the computed part of the name in `allow`, with a list of the files that exist.
pub(super) fn offer_list(file: File, mention: Mention, found: &mut Diagnostic) -> Option<()> {
    let [part] = mention.name.bifs().collect::<Vec<_>>()[..] else { return None };
    let words =
        existing_values(file, mention).filter(|words| !words.is_empty() && part.kind() != Some(BifKind::Allow))?;
    let list = file.unused_name(Namespace::List, "allowed-files");
    let escaped: Vec<String> = words.iter().map(|word| super::weak_allow::escape(word)).collect();
    let guarded = format!("{{:allow; {list} >> {} :}}{{:else; {{:exit; 404 :}} :}}", part.source());
    let change = file
        .define_at_top(&list, &format!("{{:declare; {list} >> {} :}}", escaped.join(" ")))?
        .and(file.place(part.span()), guarded);
    found.offer("Allow only the files that exist", change, false);
    Some(())
}

/// What the one hole in the name would have to be for each file that exists.
fn existing_values(file: File, mention: Mention) -> Option<Vec<String>> {
    let settings = file.cx.settings;
    let extension = if mention.kind == Namespace::Template { ".ntpl" } else { ".json" };
    let name = mention.spelling();
    let pattern = match name.len() {
        1 => format!("{}/{HOLE}", paths::slashed(&settings.working_folder())),
        _ => files::resolve(settings, file.path(), &name),
    };
    let (before, after) = pattern.split_once(HOLE).filter(|(before, _)| !before.is_empty())?;
    let candidates = file.cx.files_matching(&pattern);
    let candidates = candidates.iter().filter(|path| *path != file.path()).map(|path| paths::slashed(path));
    let values = candidates
        .filter(|path| path.ends_with(extension))
        .filter_map(|path| Some(path.strip_prefix(before)?.strip_suffix(after)?.to_owned()));
    Some(
        values
            .filter(|value| !value.is_empty() && !value.contains(|c: char| c.is_whitespace() || c == '{' || c == '}'))
            .take(200)
            .collect(),
    )
}

#[cfg(test)]
mod tests {
    use crate::lints::rules::INSECURE_FILE_NAME;
    use crate::testing::{check, check_fix, check_quiet};

    #[test]
    fn an_allow_must_cover_the_variable_for_good() {
        let list = "//- snippets.ntpl\n{:declare; l >> a b :}";
        for name in [
            "{:;v:}{:allow; l >> x :}",
            "{:allow; l >> {:;v:} :}{:else; {:;v:} :}",
            "{:coalesce; {:allow; l >> {:;v:} :} {:;v:} :}",
            "#/{:allow; l >> {:;CONTEXT->GET->a:} :}/{:;CONTEXT->GET->b:}",
        ] {
            check(&INSECURE_FILE_NAME, &format!("{list}«{{:include; {name} :}}»"));
        }
        check_quiet(&format!(
            "{list}{{:include; {{:;dir:}}/{{:allow; l >> {{:;v:}} :}} :}}{{:include; {{:allow; l >> {{:;v:}} :}} {{:else; a :}} :}}"
        ));
    }

    #[test]
    fn only_the_unsafe_caller_counts_and_its_path_is_shown() {
        let library = "\n//- snippets.ntpl\n{:snip; show >> «{:include; #/{:param; page :}.ntpl :}» :}{:snip; pass >> {:param; page :} :}";
        let safe = "//- a.ntpl\n{:include; #/snippets.ntpl :}{:code; {:param; page >> home :}{:snip; show :} :}";
        let elsewhere = "{:code; {:param; page >> {:;CONTEXT->GET->p:} :}{:snip; pass :} :}";
        check(&INSECURE_FILE_NAME, &format!("{safe}{elsewhere}{}", library.replace(['«', '»'], "")));
        let found = check(&INSECURE_FILE_NAME, &format!("{safe}{}{library}", elsewhere.replace("pass", "show")));
        let steps: Vec<_> = found[0].related.iter().map(|step| step.message.as_str()).collect();
        assert_eq!(
            steps,
            [
                "request data `CONTEXT->GET->p` is read here",
                "it is stored in the param `page`",
                "it is read from the param `page`"
            ]
        );
    }

    #[test]
    fn follows_the_scope_rules_of_the_engine() {
        let (bad, read) = ("{:snip; p >> {:;CONTEXT->GET->p:} :}", "{:include; a/{:snip; p :} :}");
        check(&INSECURE_FILE_NAME, &format!("//- snippets.ntpl\n{bad}{{:snip; p >> home :}}{read}"));
        check(&INSECURE_FILE_NAME, &format!("//- snippets.ntpl\n{{:snip; p >> home :}}{{:bool; v >> {bad} :}}{read}"));
        check(
            &INSECURE_FILE_NAME,
            &format!("//- snippets.ntpl\n{{:snip; p >> home :}}{{:+bool; v >> {bad} :}}«{read}»"),
        );
        let lasting = bad.replace("p >>", "{:flg; static :} p >>");
        check(&INSECURE_FILE_NAME, &format!("//- snippets.ntpl\n{{:each; a k v >> {{:code; {lasting} :}} :}}«{read}»"));
        check(&INSECURE_FILE_NAME, &format!("//- snippets.ntpl\n{{:code; {{:param; a >> 1 :}}{lasting} :}}{read}"));
        check(
            &INSECURE_FILE_NAME,
            &format!("//- snippets.ntpl\n{{:snip; outer >> {bad} :}}{{:snip; outer :}}«{read}»"),
        );
    }

    #[test]
    fn flows_through_includes_recursion_translations_and_static_snippets() {
        check(
            &INSECURE_FILE_NAME,
            "//- a.ntpl\n{:each; CONTEXT->GET k v >> {:include; #/b.ntpl :} :}\n//- b.ntpl\n«{:data; #/{:;v:}.json :}»",
        );
        check(
            &INSECURE_FILE_NAME,
            "//- a.ntpl\n«{:include; x/{:include; #/b.ntpl :} :}»\n//- b.ntpl\n{:;CONTEXT->ROUTE:}",
        );
        check(
            &INSECURE_FILE_NAME,
            "//- a.ntpl\n{:locale; #/l.json :}«{:include; x/{:trans; a :} :}»\n//- l.json\n{\"trans\": {\"es\": {\"a\": \"{:;CONTEXT->ROUTE:}\"} } }",
        );
        check(
            &INSECURE_FILE_NAME,
            "//- snippets.ntpl\n{:snip; r >> «{:include; x/{:param; a :} :}»{:bool; v >> {:code; {:param; a >> {:;CONTEXT->ROUTE:} :}{:snip; r :} :} :} :}{:snip; r :}",
        );
        check(
            &INSECURE_FILE_NAME,
            "//- snippets.ntpl\n{:+each; CONTEXT->GET k v >> {:snip; {:flg; static :} s >> {:;v:} :} :}«{:include; x/{:snip; s :} :}»",
        );
        check(
            &INSECURE_FILE_NAME,
            "«{:obj; {\"file\": \"{:;CONTEXT->GET->p:}.py\", \"venv\": \"{:;venv:}\"} :}»{:obj; {\"file\": \"a.py\", \"venv\": \"{:;venv:}\"} :}",
        );
    }

    #[test]
    fn a_check_holds_only_for_the_value_that_it_saw() {
        let (read, denied) = ("{:;CONTEXT->GET->p:}", "{:!allow; traversal >> {:;CONTEXT->GET->p:} :}");
        check(
            &INSECURE_FILE_NAME,
            &format!(
                "{{:same; /{read}/home/ >> {{:include; #/{read} :}} :}}{{:!same; /{read}/x/ >> «{{:include; #/{read} :}}» :}}"
            ),
        );
        check(
            &INSECURE_FILE_NAME,
            &format!(
                "«{{:include; #/{{:replace; /x// >> {denied} :}} :}}»{{:include; #/{{:replace; / /-/ >> {denied} :}} :}}"
            ),
        );
    }

    #[test]
    fn a_locale_file_that_loads_itself_is_followed_once() {
        let locale = r#"{"trans": {"es": {"a": "{:locale; #/l.json :}{:;CONTEXT->ROUTE:}{:locale; #/l.json :}"} } }"#;
        check(
            &INSECURE_FILE_NAME,
            &format!("//- a.ntpl\n{{:locale; #/l.json :}}«{{:include; x/{{:trans; a :}} :}}»\n//- l.json\n{locale}"),
        );
    }

    #[test]
    fn harm_inside_a_locale_file_is_shown_where_it_is_loaded() {
        check(
            &INSECURE_FILE_NAME,
            "//- a.ntpl\n«{:locale; #/l.json :}»\n//- l.json\n{\"trans\": {\"es\": {\"a\": \"{:include; x/{:;CONTEXT->ROUTE:} :}\"} } }",
        );
    }

    #[test]
    fn the_fix_lists_the_files_that_exist() {
        let pages = "\n//- pages/about.ntpl\n\n//- pages/v1.2.ntpl\n";
        let guarded =
            "{:include; #/pages/{:allow; allowed-files >> {:;CONTEXT->GET->p:} :}{:else; {:exit; 404 :} :}.ntpl :}";
        let fixed = format!(
            "//- allowed-files-snippets.ntpl\n{{:declare; allowed-files >> about v1\\.2 :}}\n\n//- index.ntpl\n{{:include; {{:flg; require :}} >> #/allowed-files-snippets.ntpl :}}\n{guarded}"
        );
        check_fix(&format!("//- index.ntpl\n{{:include; #/pages/{{:;CONTEXT->GET->p:}}.ntpl :}}{pages}"), &fixed);
        check_quiet(&format!("{fixed}{pages}"));
    }
}
