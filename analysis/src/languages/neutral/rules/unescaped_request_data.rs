use super::Lint;
use crate::base::Diagnostic;
use crate::flow::guard::lets_through;
use crate::flow::html::Context;
use crate::flow::page::{State, each_landing};
use crate::flow::{Reach, Trust, Value};
use crate::lints::rules::UNESCAPED_REQUEST_DATA;

/// `output` is printed into a page, starting in plain HTML.
pub(in crate::languages::neutral) fn check(lint: &mut Lint, output: &Value) {
    each_landing(output, |state, reach| lint.found.extend(finding(state, reach)));
}

fn finding(state: &State, reach: &Reach) -> Option<Diagnostic> {
    let (data, name) = (reach.data, reach.name());
    let is_raw = (data.is_unescaped || data.trust == Trust::RawRequest) && !reach.is_escaped();
    let (harmful, message): (&[&str], String) = match state.position.context() {
        _ if state.position.is_protected() && !is_raw => return None,
        _ if state.position.is_protected() && data.is_unescaped => (
            &["*<*"],
            format!(
                "`!` asks for request data `{name}` unescaped, so a visitor can add script to the page whenever `cache_disable` is on; remove the `!`"
            ),
        ),
        _ if state.position.is_protected() => (
            &["*<*"],
            format!(
                "untrusted `{name}` is printed unescaped, so a visitor can add script to the page; print it with `{{:&;…:}}`"
            ),
        ),
        Context::Text | Context::Script => (
            &["*(*"],
            format!(
                "request data `{name}` becomes script code, where HTML escaping does not protect; put it in a quoted `data-` attribute and read it from there"
            ),
        ),
        Context::CodeAttribute(attribute) => (
            &["*(*"],
            format!(
                "request data `{name}` is run as part of `{attribute}`, after the browser has undone its escaping; put it in a quoted `data-` attribute and read it from there"
            ),
        ),
        Context::UnquotedAttribute(attribute) => (
            &["* *"],
            format!(
                "request data `{name}` is in the unquoted attribute `{attribute}`, so a space lets a visitor add an event handler; put the value in quotes"
            ),
        ),
        Context::Tag => (
            &["* *"],
            format!(
                "request data `{name}` is among a tag's names, so a visitor can add an event handler; print it only inside a quoted value"
            ),
        ),
        Context::UrlStart(attribute) => (
            &["javascript:*"],
            format!(
                "request data `{name}` starts the address in `{attribute}`, so a visitor can make it `javascript:` or another site; start the address with fixed text, such as `/find?q=`"
            ),
        ),
    };
    if !lets_through(&reach.guards(), harmful) {
        return None;
    }
    let place = state.blamed.clone().filter(|_| !state.position.is_protected()).unwrap_or(data.place.clone());
    let mut found = Diagnostic::new(&UNESCAPED_REQUEST_DATA, place, message);
    reach.explain(&mut found);
    Some(found)
}

#[cfg(test)]
mod tests {
    use crate::lints::rules::UNESCAPED_REQUEST_DATA;
    use crate::testing::check;

    const Q: &str = "{:;CONTEXT->GET->q:}";

    #[test]
    fn finds_each_place_that_escaping_does_not_protect() {
        for page in [
            "<script>f(Q)</script>",
            "<script>f(`Q`)</script>",
            "<script>s.replace(/\"/g, ''); n = Q</script>",
            "<a href=\"jQ\">",
            "<script src=\"https://Q/a.js\">",
            "{:moveto; <script >> Q :}",
            "<b onclick=\"f('Q')\">",
            "<p class=Q>",
            "<p Q>",
            "<Q>",
            "<a href=' Q'>",
            "<a href=\"javascript:f('Q')\">",
            "<form action=\"{:bool; a >> /x :}Q\">",
            "{:fetch; |Q| >> :}",
            "{:moveto; </body >> <script>Q</script> :}",
            "{:bool; a >> <script> :}{:else; <p> :}Q",
            "{:replace; /X/Q/ >> <script>X</script> :}",
        ] {
            check(&UNESCAPED_REQUEST_DATA, &page.replace('Q', &format!("«{Q}»")));
        }
        check(&UNESCAPED_REQUEST_DATA, "{:redirect; js:redirect:top >> /a?x=«{:!;CONTEXT->GET->q:}» :}");
        check(&UNESCAPED_REQUEST_DATA, &format!("<script>f('{Q}', '«{Q}»')</script><p>«{{:!;CONTEXT->GET->q:}}»</p>"));
    }

    #[test]
    fn protected_places_and_harmless_values_are_quiet() {
        for page in [
            "<p title='Q'>Q</p>",
            "<script>f(1)</script>Q",
            "<script>let a = \"Q\";\nlet b = 'Q';</script>",
            "<a href=\"/find?q=Q\">",
            "<a href=\"{:;site->url:}Q\">",
            "<!-- <script> -->Q",
            "<a {:bool; a >> href=\"/a :}{:!bool; a >> href=\"/b :}?q=Q\">",
            "{:code; {:flg; encode_tags_after :} >> <script>Q :}",
            "{:code; {:flg; encode_tags :} >> <script> :}Q",
            "{:redirect; js:redirect:top >> /a?x=Q :}",
            "<textarea><script>Q</textarea>",
            "<script>f({:sum; /Q/0/ :}, '{:hash; Q :}')</script>",
            "<script>{:same; /Q/a/ >> f() :}</script>",
        ] {
            check(&UNESCAPED_REQUEST_DATA, &page.replace('Q', Q));
        }
        check(
            &UNESCAPED_REQUEST_DATA,
            "{:same; /{:!;CONTEXT->GET->q:}/a/ >> x :}{:code; {:flg; encode_tags_after :} >> {:!;CONTEXT->GET->q:} :}",
        );
        check(
            &UNESCAPED_REQUEST_DATA,
            &format!(
                "//- snippets.ntpl\n{{:declare; l >> a b :}}<p class={{:allow; l >> {Q} :}}><p class={{:allow; any >> «{Q}» :}}>"
            ),
        );
    }

    #[test]
    fn the_bif_that_stands_in_the_context_is_blamed() {
        check(
            &UNESCAPED_REQUEST_DATA,
            &format!(
                "//- snippets.ntpl\n{{:snip; q >> {Q} :}}<p>{{:snip; q :}}</p><script>«{{:snip; q :}}»;«{{:snip; q :}}»</script>"
            ),
        );
        check(
            &UNESCAPED_REQUEST_DATA,
            &format!(
                "//- a.ntpl\n{{:code; {{:param; url >> {Q} :}}{{:include; #/b.ntpl :}} :}}\n//- b.ntpl\n<a href=\"«{{:param; url :}}»\">"
            ),
        );
    }

    #[test]
    fn many_optional_tags_do_not_use_up_the_walk() {
        let nested = "{:bool; a >> {:bool; b >> <i title=' :}{:bool; c >> '> :}".repeat(40) + &" :}".repeat(40);
        check(&UNESCAPED_REQUEST_DATA, &format!("{nested}'><script>f(«{Q}»)</script>"));
    }

    #[test]
    fn untrusted_variables_need_the_filter() {
        check(
            &UNESCAPED_REQUEST_DATA,
            "//- neutral.toml\nuntrusted = ['user->bio']\n//- a.ntpl\n«{:;user->bio:}»{:&;user->bio:}{:;user->id:}",
        );
    }
}
