//! The rules that several dialects have. Each language's `rules.rs` has its own, and tests these on its syntax.

use crate::base::{Rule, Severity};

pub(crate) static SYNTAX_ERROR: Rule = Rule {
    name: "syntax-error",
    severity: Severity::Error,
    summary: "The engine cannot read the template.",
    explanation: "A block is not closed, a tag closes nothing, or an expression is malformed.",
    bad: "//- page.html\n{{if $user}}Hello, {{$user.name}}",
    good: "//- page.html\n{{if $user}}Hello, {{$user.name}}{{/if}}",
};

pub(crate) static MISREAD_SYNTAX: Rule = Rule {
    name: "misread-syntax",
    severity: Severity::Warning,
    summary: "The engine accepts this, but does not read it as it looks.",
    explanation: "It is printed as text, ignored, or taken for something else, and no error says so.",
    bad: "//- page.html\n{{if $names}}{{$names[0]}}{{/if}}",
    good: "//- page.html\n{{if $names}}{{$names.0}}{{/if}}",
};

pub(crate) static UNKNOWN_NAME: Rule = Rule {
    name: "unknown-name",
    severity: Severity::Error,
    summary: "The language has no filter, tag, function, section, command or attribute of this name.",
    explanation: "If your application adds it, list it under [`custom`](configuration.md) in `neutral.toml`.",
    bad: "//- page.html\n{{$title|touper}}",
    good: "//- page.html\n{{$title|toupper}}",
};

pub(crate) static INVALID_ARGUMENTS: Rule = Rule {
    name: "invalid-arguments",
    severity: Severity::Error,
    summary: "A built-in gets too few arguments, too many, or one of the wrong kind.",
    explanation: "An argument that is only ignored is reported as a warning.",
    bad: "//- page.html\n{{$title|replace}}",
    good: "//- page.html\n{{$title|replace:\"-\":\" \"}}",
};

pub(crate) static MISSING_FILE: Rule = Rule {
    name: "missing-file",
    severity: Severity::Error,
    summary: "A file that the template names does not exist.",
    explanation: "Only names that are written out are checked, and only if they stay inside the project.",
    bad: "//- page.html\n{{:include file=\"./_nav.html\"}}",
    good: "//- page.html\n{{:include file=\"./_nav.html\"}}\n//- _nav.html\n<nav></nav>",
};

pub(crate) static INCLUDE_CYCLE: Rule = Rule {
    name: "include-cycle",
    severity: Severity::Error,
    summary: "Templates include or extend each other in a circle.",
    explanation: "Brindille refuses any such circle. Broke allows one that a condition or a loop can end.",
    bad: "//- page.html\n{{:include file=\"page.html\"}}",
    good: "//- page.html\n{{:include file=\"_nav.html\"}}\n//- _nav.html\n<nav></nav>",
};

pub(crate) static UNKNOWN_VARIABLE: Rule = Rule {
    name: "unknown-variable",
    severity: Severity::Warning,
    summary: "Nothing gives a variable that a page reads.",
    explanation: "It needs schemas in `neutral.toml`. Variables that are only tested, and files that another includes, \
                  are left alone.",
    bad: "//- neutral.toml\nschemas = [\"data.json\"]\n//- data.json\n{\"data\": {\"title\": \"Rye\"}}\n//- page.html\n{{$titel|trim}}",
    good: "//- neutral.toml\nschemas = [\"data.json\"]\n//- data.json\n{\"data\": {\"title\": \"Rye\"}}\n//- page.html\n{{$title|trim}}",
};

pub(crate) static UNESCAPED_REQUEST_DATA: Rule = Rule {
    name: "unescaped-request-data",
    severity: Severity::Error,
    summary: "Request data reaches the page where it can run as script.",
    explanation: "Either escaping is switched off for it, or it stands where escaping for HTML does not protect: in \
                  script code, an event handler, an unquoted attribute, a tag's names, or at the start of a URL.",
    bad: "//- page.html\n<p>{{$_GET.q|raw}}</p>",
    good: "//- page.html\n<p>{{$_GET.q|trim}}</p>",
};

pub(crate) static UNESCAPED_DATA: Rule = Rule {
    name: "unescaped-data",
    severity: Severity::Warning,
    summary: "A variable is printed unescaped, or where escaping for HTML does not protect.",
    explanation: "Nothing in a template tells which variables visitors have written, so each counts. Numbers and \
                  booleans in the schemas do not, and an address that the application plainly builds, such as \
                  `get_absolute_url`, may start a link.",
    bad: "//- neutral.toml\n[languages]\n\"*.html\" = \"broke\"\n//- page.html\n<script>greet({{ name }})</script>",
    good: "//- neutral.toml\n[languages]\n\"*.html\" = \"broke\"\n//- page.html\n<script>greet(\"{{ name|escapejs }}\")</script>",
};

pub(crate) static INSECURE_FILE_NAME: Rule = Rule {
    name: "insecure-file-name",
    severity: Severity::Error,
    summary: "Data chooses which file is loaded, sent or deleted.",
    explanation: "Test the value against a list first, or choose among fixed names with a condition. For data that is \
                  not known to come from the request, this is a warning.",
    bad: "//- page.html\n{{:include file=$_GET.tab}}",
    good: "//- page.html\n{{:assign tabs=\"a.html,b.html\"|explode:\",\"}}\n{{if $_GET.tab|in:$tabs}}{{:include file=$_GET.tab}}{{/if}}",
};

pub(crate) static LEFTOVER_DEBUG: Rule = Rule {
    name: "leftover-debug",
    severity: Severity::Warning,
    summary: "A debugging tag is still in the template.",
    explanation: "It shows variables to every visitor.",
    bad: "//- page.html\n{{:debug}}{{$title|trim}}",
    good: "//- page.html\n{{$title|trim}}",
};

pub(crate) static DOUBLE_ESCAPING: Rule = Rule {
    name: "double-escaping",
    severity: Severity::Warning,
    summary: "Text that is already HTML is escaped again, so visitors see its markup.",
    explanation: "The tag escapes last, after the filter or function that made the markup.",
    bad: "//- page.html\n{{$note|nl2br}}",
    good: "//- page.html\n{{$note|escape|nl2br}}",
};

pub(crate) static INCOMPLETE_ANALYSIS: Rule = Rule {
    name: "incomplete-analysis",
    severity: Severity::Info,
    summary: "The security analysis stopped before the end of the page.",
    explanation: "The page runs more than 200,000 tags or operators, counted through its includes, or these nest more than \
                  40 deep. Including a file with values that it has had before counts as one tag, and with ever new ones as 64 more.",
    bad: "//- page.html\n{{:include file=\"1.html\"}}\n//- 1.html\n{{* … and so on, up to 50.html *}}",
    good: "//- page.html\n{{:include file=\"1.html\"}}\n//- 1.html\nend",
};

pub(crate) static DANGEROUS_PHP: Rule = Rule {
    name: "dangerous-php",
    severity: Severity::Warning,
    summary: "A template can run commands or computed code, or change files.",
    explanation: "In LayoutProcessor that is `eval`, `include` of a computed name, the shell, and functions that write \
                  or delete. In Ebi it is `?>` in a comment and `constant` with a computed name; a call of a method is \
                  reported as `info`.",
    bad: "//- page.layout\n$today = shell_exec('date')\n\"$today",
    good: "//- page.layout\n$today = date('r')\n\"$today",
};

pub(crate) static UNSUPPORTED_PHP: Rule = Rule {
    name: "unsupported-php",
    severity: Severity::Info,
    summary: "This is outside the PHP that the preview can run.",
    explanation: "It may well work in production. A statement with syntax that is not supported is not checked either.",
    bad: "//- page.layout\n$name = gethostname()\n\"$name",
    good: "//- neutral.toml\n[custom]\nfunctions = [\"gethostname\"]\n//- page.layout\n$name = gethostname()\n\"$name",
};

pub(crate) static ORPHANED_BRANCH: Rule = Rule {
    name: "orphaned-branch",
    severity: Severity::Error,
    summary: "An `x-else` or `x-empty` belongs to nothing, so it is always shown.",
    explanation: "It must be a child of the element with `x-if` or `x-each`, or the very next thing after it. Even a \
                  comment between them breaks the link.",
    bad: "//- page.html\n<x x-if=\"open\">Come in</x>\n<!-- after six -->\n<x x-else>Closed</x>",
    good: "//- page.html\n<x x-if=\"open\">Come in</x>\n<x x-else>Closed</x>",
};

pub(crate) static PARTIAL_INTERPOLATION: Rule = Rule {
    name: "partial-interpolation",
    severity: Severity::Warning,
    summary: "Braces in a part of an attribute's value are printed as they are.",
    explanation: "Ebi computes a value only if all of it is one `{…}`.",
    bad: "//- page.html\n<p x-each=\"ships\"><a href=\"/ship/{id}\">{name}</a></p>",
    good: "//- page.html\n<p x-each=\"ships\"><a href=\"{'/ship/' ~ id}\">{name}</a></p>",
};
