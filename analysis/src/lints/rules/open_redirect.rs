use crate::base::{Note, Rule, Severity};

pub(crate) static OPEN_REDIRECT: Rule = Rule {
    name: "open-redirect",
    severity: Severity::Error,
    summary: "The request chooses where a redirect leads.",
    explanation: "A link to your site can then send visitors to any other. The address is safe once fixed text has \
                  settled its host. A lone `/` does not, because browsers read `/\\` as `//`.",
    notes: &[
        Note {
            text: "This covers `redirect`, and `exit` with a redirect status. A script redirect can also run \
                   `javascript:`.",
            bad: "{:redirect; 302 >> {:;CONTEXT->GET->next:} :}",
            good: "{:redirect; 302 >> /go?to={:;CONTEXT->GET->next:} :}",
            ..Note::on("neutral")
        },
        Note {
            bad: "//- page.html\n{{:redirect to=$_GET.next}}",
            good: "//- page.html\n{{:redirect to=\"./list.html?page=%s\"|args:$_GET.next}}",
            ..Note::on("brindille")
        },
    ],
};
