//! The page as a whole: its passes, status, moved text and final clean-up.

use std::path::Path;
use std::sync::LazyLock;

use memchr::memmem;
use neutral_syntax::Span;
use neutral_syntax::neutral::catalogue::{FETCH_EVENTS, REDIRECT_KINDS};
use neutral_syntax::neutral::names;

use super::errors::{refuse, refuse_form, shorten};
use super::loading::folder_of;
use super::{BLANK, Flow, Frame, Renderer, Site, UPLINE};
use crate::Rendered;
use crate::files::SourceFile;
use crate::fragment::{Fragment, Origin};
use crate::neutral::compile;
use crate::neutral::scope::Code;
use crate::status::{self, Status};

/// Source that starts with this is run again once the page is complete, which is how it stays out of the cache.
pub(super) const DEFERRED: &str = "{:!cache;";
/// Each level of `cache` inside `!cache` takes one more pass.
const MAX_PASSES: usize = 64;
/// The name of a snippet that every schema has: the element with the script for `fetch`.
pub(super) const FETCH_SNIPPET: &str = "__fetch-script";

pub(super) fn fetch_script() -> &'static str {
    static ELEMENT: LazyLock<String> = LazyLock::new(|| {
        let lines = include_str!("../fetch.js").lines().map(str::trim);
        let code = lines.filter(|line| !line.is_empty() && !line.starts_with(['/', '*']));
        format!("<script>{}</script>", code.collect::<Vec<_>>().join("\n"))
    });
    &ELEMENT
}

impl<'r> Renderer<'r> {
    pub(super) fn page(&mut self, file: &'r SourceFile, path: &'r str) -> Flow {
        let origin = self.register(path, file);
        if !file.neutral.has_code(&file.text) {
            let span = Span::new(0, file.text.len()).trim(&file.text);
            self.write_as_source(&file.text[span.range()], Origin { span, ..origin });
            return Ok(());
        }
        let mut frame = Frame {
            code: Code { unit: file.neutral.unit(&file.text, self.removes_comments), origin },
            owner: None,
            last_printed: false,
            folder: folder_of(path).unwrap_or("."),
            in_snippet_file: names::is_snippet_file(path),
            in_cache: false,
        };
        for pass in 1.. {
            self.run(&frame.code.unit.root, &frame, true)?;
            let Some(runnable) = compile::runnable_text(&self.out, DEFERRED) else { break };
            frame.code.unit = self.store.units.alloc(compile::later_pass(self.out.split_off(0), &runnable));
            self.is_in_later_pass = true;
            if pass == MAX_PASSES {
                let at = Span::at(runnable.find(DEFERRED).unwrap_or_default(), DEFERRED.len());
                return Err(self.abort(
                    &frame,
                    at,
                    format!("this `!cache` is still unresolved after {MAX_PASSES} passes"),
                ));
            }
        }
        self.apply_moves(&frame)?;
        self.out = without_placeholders(std::mem::take(&mut self.out));
        Ok(())
    }

    fn apply_moves(&mut self, frame: &Frame<'r>) -> Flow {
        // The last tag, and how much of the output is known not to hold it.
        let mut last = (String::new(), 0);
        for (target, moved) in std::mem::take(&mut self.moves).into_values() {
            let tag = format!("<{}", target.strip_prefix('<').unwrap_or(&target));
            let tag = tag.strip_suffix('>').unwrap_or(&tag);
            let inside = |start: usize| match tag.starts_with("</") {
                true => Some(start),
                false => self.out.text[start..].find('>').map(|end| start + end + 1),
            };
            let from = if last.0 == tag { last.1 } else { 0 };
            let start = memmem::find(&self.out.text.as_bytes()[from..], tag.as_bytes()).map(|found| from + found);
            last = (tag.to_owned(), start.unwrap_or(self.out.len()).saturating_sub(tag.len()));
            let at = start.and_then(inside);
            self.out.work += self.out.len() / 32;
            if let Some(at) = at {
                self.out.insert(at, &moved);
            }
            self.check_size(frame, Span::default(), 0)?;
        }
        Ok(())
    }

    pub(super) fn into_rendered(mut self, finished: Flow) -> Rendered {
        if let Some(page) = self.status.page().or(self.script_page.take().filter(|_| finished.is_ok())) {
            self.out = Fragment::plain(page);
        }
        let paths = || self.files.iter().map(|(path, _)| Path::new(path));
        let source_map = self.engine.records_source_map.then(|| self.out.source_map(paths(), &self.call_sites));
        let errors = self.errors.into_iter().map(|(_, error)| error).collect();
        let causes = self.causes.map(|causes| causes.finish(&self.out, &Vec::from_iter(paths())));
        Rendered {
            source_map: source_map.unwrap_or_default(),
            causes: causes.unwrap_or_default(),
            trace: self.tracer.map(|tracer| tracer.finish(paths())).unwrap_or_default(),
            ..Rendered::new(self.out.text, self.status, errors)
        }
    }

    /// A cached block is not run on later requests, so a BIF with an effect leaves its source to be run then.
    fn repeat_outside_cache(&mut self, site: &Site<'r>) {
        if site.frame.in_cache {
            self.write_as_source(DEFERRED, self.origin(site));
            self.write_source(&site.frame, site.bif.span);
            self.write_as_source(":}", self.origin(site));
        }
    }

    pub(super) fn moveto(&mut self, site: &Site<'r>) -> Flow {
        self.repeat_outside_cache(site);
        let target = self.parameters(site)?;
        let moved = self.capture(&site.call.code, &site.frame, false)?;
        self.moves.insert(moved.text.clone(), (target.into_owned(), moved));
        Ok(())
    }

    pub(super) fn exit(&mut self, site: &Site<'r>) -> Flow {
        self.repeat_outside_cache(site);
        let (parameters, code) = (self.parameters(site)?, self.evaluate_code(site)?);
        let (code, param) = if site.call.has_arrow { (parameters, code) } else { (code, "".into()) };
        self.status = Status::new(if code.is_empty() { "200" } else { &code }, param);
        self.has_exited |= !site.bif.is_negated();
        self.note_status(site);
        Ok(())
    }

    pub(super) fn redirect(&mut self, site: &Site<'r>) -> Flow {
        self.repeat_outside_cache(site);
        let (parameters, url) = (self.parameters(site)?, self.evaluate_code(site)?);
        let kind = if site.call.has_arrow { &*parameters } else { &*url };
        let script = match kind {
            _ if !REDIRECT_KINDS.iter().any(|known| known.name == kind) => {
                let known: Vec<_> = REDIRECT_KINDS.iter().map(|known| known.name).collect();
                return refuse(format!(
                    "`{}` is not a kind of redirect; use one of {}",
                    shorten(kind),
                    known.join(", ")
                ));
            }
            "js:reload:top" => "top.location.href=self.location.href.split('#')[0];".to_owned(),
            "js:reload:self" => "self.location.href=self.location.href.split('#')[0]".to_owned(),
            _ if !site.call.has_arrow || url.is_empty() => return refuse_form(site.call.kind),
            _ => format!("{}.location.href='{url}';", kind.trim_start_matches("js:redirect:")),
        };
        if status::is_redirect(kind) {
            self.status = Status::new(kind, &*url);
        } else {
            self.status = Status::new("200", &*url);
            self.script_page = Some(format!("<!DOCTYPE html><script>{script}</script>"));
        }
        self.has_exited = true;
        self.note_status(site);
        Ok(())
    }

    pub(super) fn fetch(&mut self, site: &Site<'r>) -> Flow {
        // Unlike other arguments, these are evaluated first and split afterwards.
        let list = self.parameters(site)?;
        let Some(delimiter) = list.chars().next() else { return refuse_form(site.call.kind) };
        let mut arguments = list.split(delimiter).skip(1);
        let [url, event, wrapper, class, id, name] = std::array::from_fn(|_| arguments.next().unwrap_or_default());
        let event = if FETCH_EVENTS.iter().any(|known| known.name == event) { event } else { "auto" };
        let (open, close) = match event {
            "form" => (
                format!(
                    r#"<form id="{id}" name="{name}" class="neutral-fetch-form {class}" method="POST" action="{url}""#
                ),
                "\n</form>",
            ),
            _ => (format!(r#"<div id="{id}" class="neutral-fetch-{event} {class}" data-url="{url}""#), "\n</div>"),
        };
        self.write_result(site, &format!("\n{open} data-wrap=\"{wrapper}\">\n    "));
        self.run_code(site)?;
        self.write_result(site, close);
        if !self.schema.setting("disable_js").is_true() {
            // As in production, the script is moved in a later pass, so that a cached `fetch` gets it too, and the first
            // `fetch` leaves a line break. Equal moves count once.
            let gap = if std::mem::replace(&mut self.has_fetched, true) { "" } else { "\n" };
            let source = format!("{gap}{DEFERRED}{{:moveto;</body>>{{:snip;{FETCH_SNIPPET}:}}:}}:}}");
            self.write_as_source(&source, self.origin(site));
        }
        Ok(())
    }
}

pub(super) fn without_placeholders(mut output: Fragment) -> Fragment {
    let holds =
        |output: &Fragment, placeholder: &str| memmem::find(output.text.as_bytes(), placeholder.as_bytes()).is_some();
    if holds(&output, UPLINE) {
        let (text, mut previous_end) = (&output.text, 0);
        output = output.without(memmem::find_iter(text.as_bytes(), UPLINE).map(|at| {
            let start = previous_end + text[previous_end..at].trim_end().len();
            previous_end = at + UPLINE.len();
            start..previous_end
        }));
    }
    if holds(&output, BLANK) {
        output = output.without(memmem::find_iter(output.text.as_bytes(), BLANK).map(|at| at..at + BLANK.len()));
    }
    output
}
