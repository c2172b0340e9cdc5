//! Links to pages of a module that it does not have.

use std::path::{Path, PathBuf};

use neutral_syntax::brindille::{Expression, Node, Template, Term};
use neutral_syntax::catalogue::Type;
use neutral_syntax::{Span, quoted};

use super::{call_of, written};
use crate::base::{Note, Rule, Severity, paths};
use crate::lints::Lint;
use crate::lints::near_files::names_near;
use crate::model::File;

pub(in crate::languages::brindille) static BROKEN_LINK: Rule = Rule {
    name: "broken-link",
    severity: Severity::Warning,
    summary: "A link, a form or a redirect leads to a page that the module does not have.",
    explanation: "Addresses that end in `.html` are checked if they are relative, or start with `$module.url`. In an \
                  included file, a relative one may start at any page that includes it.",
    notes: &[Note {
        bad: "//- shelf/module.ini\nname=\"Shelf\"\n//- shelf/index.html\n{{:link href=\"laons.html\" label=\"Loans\"}}\n\
              //- shelf/loans.html\nNone",
        good: "//- shelf/module.ini\nname=\"Shelf\"\n//- shelf/index.html\n{{:link href=\"loans.html\" label=\"Loans\"}}\n\
               //- shelf/loans.html\nNone",
        ..Note::on("brindille")
    }],
};

const ATTRIBUTES: [&str; 2] = [" href=\"", " action=\""];
/// How far up the includes the pages of a file are looked for.
const MOST_INCLUDERS: usize = 200;

pub(super) struct Checker<'a, 'm> {
    file: File<'a, Template>,
    module: &'m Path,
    /// Where its relative addresses can start.
    folders: Option<Vec<PathBuf>>,
    /// Where the tag `{{$module.url}}` last ended.
    after_module_url: Option<usize>,
}

fn is_module_url(term: &Term) -> bool {
    let Term::Variable(variable) = term else { return false };
    matches!(&variable.keys[..], [module, url] if &*module.text == "module" && matches!(&*url.text, "url" | "public_url"))
}

/// The page that an address starts with, if that is written out.
fn page_in(address: &str) -> Option<&str> {
    let end = address.find(['?', '#', '"', '\'']).unwrap_or(address.len());
    let page = &address[..end];
    let is_plain = page.chars().all(|character| character.is_alphanumeric() || "_-./".contains(character));
    (is_plain && page.ends_with(".html") && !page.starts_with('/')).then_some(page)
}

impl<'a, 'm> Checker<'a, 'm> {
    pub(super) fn new(file: File<'a, Template>, module: &'m Path) -> Self {
        Checker { file, module, folders: None, after_module_url: None }
    }

    pub(super) fn check(&mut self, lint: &mut Lint<Template>, node: &Node) {
        match node {
            Node::Print(tag, value) if is_module_url(&value.input.term) => self.after_module_url = Some(tag.end()),
            Node::Text(span) => self.check_markup(lint, *span),
            _ => {}
        }
        let Some((call, builtin)) = call_of(node).and_then(|call| Some((call, call.builtin?))) else { return };
        for parameter in &call.parameters {
            let takes = builtin.parameter(&parameter.name.text).map(|known| known.takes);
            if matches!(takes, Some(Type::Link | Type::Redirect)) {
                self.check_value(lint, &parameter.value);
            }
        }
    }

    fn check_markup(&mut self, lint: &mut Lint<Template>, span: Span) {
        let text = &self.file.text()[span];
        if self.after_module_url == Some(span.start()) {
            self.check_page(lint, text, true);
        }
        if !text.contains(".html") {
            return;
        }
        for attribute in ATTRIBUTES {
            for (at, _) in text.match_indices(attribute) {
                self.check_page(lint, &text[at + attribute.len()..], false);
            }
        }
    }

    fn check_value(&mut self, lint: &mut Lint<Template>, value: &Expression) {
        let Some(address) = written(self.file, value) else { return };
        match &value.filters[..] {
            [] => self.check_page(lint, address, false),
            [only] if &*only.name.text == "args" => {
                let starts_at_module = only.arguments.first().is_some_and(|first| is_module_url(&first.term));
                match address.strip_prefix("%s").filter(|_| starts_at_module) {
                    Some(rest) => self.check_page(lint, rest, true),
                    None => self.check_page(lint, address, false),
                }
            }
            _ => {}
        }
    }

    fn check_page(&mut self, lint: &mut Lint<Template>, address: &str, starts_at_module: bool) {
        let (file, module) = (self.file, self.module);
        let Some(page) = page_in(address) else { return };
        let own = [module.to_owned()];
        let folders = if starts_at_module { &own[..] } else { self.folders.get_or_insert_with(|| page_folders(file)) };
        let paths: Vec<PathBuf> = folders.iter().map(|folder| paths::normalize(&folder.join(page))).collect();
        // What lies outside the module may be another module's, or Paheko's own.
        if paths.is_empty() || paths.iter().any(|path| !path.starts_with(module) || file.cx.exists(path)) {
            return;
        }
        let names = if lint.may_guess() { names_near(file.cx, page, &paths[0]) } else { Vec::new() };
        let near = lint.guess(page, names.iter().map(String::as_str));
        let message = format!("the module has no page {}", quoted(&paths::relative(&paths[0], module)));
        lint.report_near(&BROKEN_LINK, Span::of(page, file.text()), message, near, "create it, or correct the address");
    }
}

/// The folders of the pages that show a file. Empty if those are not known.
fn page_folders(file: File<Template>) -> Vec<PathBuf> {
    let mut files = vec![file];
    let mut next = 0;
    while let Some(&lower) = files.get(next) {
        next += 1;
        for upper in lower.includers() {
            if files.len() == MOST_INCLUDERS {
                return Vec::new();
            }
            if !files.contains(&upper) {
                files.push(upper);
            }
        }
    }
    let is_partial =
        |file: &File<Template>| file.path().file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"_"));
    let pages = files.iter().filter(|file| !is_partial(file));
    let mut folders: Vec<PathBuf> = pages.filter_map(|page| page.path().parent()).map(Path::to_owned).collect();
    // Paheko shows a snippet in one of its own pages.
    folders.retain(|folder| !folder.ends_with("snippets"));
    folders.dedup();
    folders
}
