use crate::base::{Note, Rule, Severity};

pub(crate) static INCOMPLETE_ANALYSIS: Rule = Rule {
    name: "incomplete-analysis",
    severity: Severity::Info,
    summary: "The security analysis stopped before the end of the page.",
    explanation: "A hole in the part that was not followed would be missed.",
    notes: &[
        Note {
            text: "It follows snippets and includes 200 deep, and visits two million BIFs for each file. Beyond \
                   that, each file and snippet is still checked alone, but request data is not followed between \
                   them.",
            bad: "//- snippets.ntpl\n{:snip; s1 >> {:snip; s2 :} :}\n{:* … and so on, up to s300 *:}\n{:snip; s1 :}",
            good: "//- snippets.ntpl\n{:snip; s1 >> {:snip; s2 :} :}\n{:snip; s2 >> end :}\n{:snip; s1 :}",
            ..Note::on("neutral")
        },
        Note {
            text: "The bounds are 200,000 tags or operators for a page, counted through all that it runs, and 40 \
                   nested calls. A call with values that it has had before counts as one tag, and with ever new \
                   ones as 64 more.",
            bad: "//- page.html\n{{:include file=\"p1.html\"}}\n//- p1.html\n{{* … and so on, up to p50.html *}}",
            good: "//- page.html\n{{:include file=\"p1.html\"}}\n//- p1.html\nend",
            ..Note::on("brindille")
        },
        Note {
            text: "The bounds are 200,000 tags or operators for a page, counted through all that it runs, and 40 \
                   nested calls. A call with values that it has had before counts as one tag, and with ever new \
                   ones as 64 more.",
            bad: "//- page.html\n{% include \"p1.html\" %}\n//- p1.html\n{# … and so on, up to p50.html #}",
            good: "//- page.html\n{% include \"p1.html\" %}\n//- p1.html\nend",
            ..Note::on("broke")
        },
        Note {
            text: "The bounds are 200,000 tags or operators for a page, counted through all that it runs, and 40 \
                   nested calls. A call with values that it has had before counts as one tag, and with ever new \
                   ones as 64 more.",
            bad: "//- page.html\n<p1 />\n//- p1.html\n<!-- … and so on, up to p50.html -->",
            good: "//- page.html\n<p1 />\n//- p1.html\nend",
            ..Note::on("ebi")
        },
        Note {
            text: "The bounds are 200,000 tags or operators for a page, counted through all that it runs, and 40 \
                   nested calls. A call with values that it has had before counts as one tag, and with ever new \
                   ones as 64 more.",
            bad: "//- page.layout\np1\n//- p1.layout\n# … and so on, up to p50.layout",
            good: "//- page.layout\np1\n//- p1.layout\n'end",
            ..Note::on("layout")
        },
    ],
};
