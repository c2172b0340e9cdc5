use std::borrow::Cow;

use neutral_syntax::neutral::{Bif, BifKind};

use super::Lint;
use crate::base::spelling;
use crate::flow::address::{each_in_open_start, escapes_from};
use crate::flow::guard::lets_through;
use crate::flow::{Reach, Value};
use crate::lints::rules::OPEN_REDIRECT;

pub(in crate::languages::neutral) fn check(lint: &mut Lint, bif: Bif, statuses: &[Cow<str>], url: &Value) {
    let kinds = ["301", "302", "303", "307", "308", "js:redirect:top", "js:redirect:self"];
    let kinds = &kinds[..if bif.kind() == Some(BifKind::Exit) { 5 } else { kinds.len() }];
    if url.has_request() && statuses.iter().any(|status| kinds.iter().any(|kind| spelling::can_be(status, kind))) {
        each_in_open_start(
            url,
            |start| !escapes_from(start).is_empty(),
            |start, reach| {
                if lets_through(&reach.guards(), escapes_from(start)) || (start.is_empty() && leaves_host_open(reach)) {
                    let message = format!(
                        "request data `{}` decides where this redirect leads, so a link to your site can send visitors anywhere; pass it through `{{:allow; LIST >> … :}}`, or start the address with a fixed path",
                        reach.name()
                    );
                    reach.explain(lint.report(&OPEN_REDIRECT, bif.span(), message));
                }
            },
        );
    }
}

/// Whether a list has a word such as `https://shop.example*`, and nothing else stops a longer host.
fn leaves_host_open(reach: &Reach) -> bool {
    let guards = reach.guards();
    let starts = guards
        .iter()
        .filter(|guard| !guard.denies)
        .flat_map(|guard| &guard.words)
        .filter_map(|word| word.split_once('*'));
    starts
        .filter(|(start, _)| start.contains("//") && !escapes_from(start).is_empty())
        .any(|(start, end)| lets_through(&guards, &[&format!("{start}\\.evil{end}")]))
}

#[cfg(test)]
mod tests {
    use crate::lints::rules::OPEN_REDIRECT;
    use crate::testing::check;

    #[test]
    fn the_host_must_be_settled_before_request_data() {
        for start in ["", "/", "http", "https://", "https://shop.example", "{:bool; a >> /a/ :}"] {
            check(&OPEN_REDIRECT, &format!("«{{:redirect; 302 >> {start}{{:;CONTEXT->GET->p:}} :}}»"));
        }
        for start in ["/a/", "?next=", "https://shop.example/", "{:;site->url:}/"] {
            check(&OPEN_REDIRECT, &format!("{{:redirect; 302 >> {start}{{:;CONTEXT->GET->p:}} :}}"));
        }
    }

    #[test]
    fn exit_redirects_too_and_a_list_protects() {
        let guarded = "{:redirect; 302 >> {:allow; l >> {:;CONTEXT->GET->p:} :} :}";
        check(
            &OPEN_REDIRECT,
            &format!(
                "//- snippets.ntpl\n{{:declare; l >> https://shop.example* :}}«{guarded}»{{:declare; l >> https://shop.example/* :}}{guarded}"
            ),
        );
        check(&OPEN_REDIRECT, "«{:exit; 303 >> {:;CONTEXT->GET->p:} :}»{:exit; 404 >> {:;CONTEXT->GET->p:} :}");
        check(
            &OPEN_REDIRECT,
            "//- snippets.ntpl\n{:declare; l >> /a /docs/* :}{:redirect; 302 >> {:allow; l >> {:;CONTEXT->GET->p:} :} :}",
        );
    }
}
