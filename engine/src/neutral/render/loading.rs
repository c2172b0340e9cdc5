//! `include`, `data` and `locale`.

use std::io::ErrorKind as IoError;
use std::path::Path;

use neutral_syntax::Span;
use neutral_syntax::neutral::BifKind;

use super::errors::{fail, refuse, shorten};
use super::{BLANK, Flags, Flow, Frame, Renderer, Site, Stop};
use crate::files::{SourceFile, display_path};
use crate::fragment::Origin;
use crate::neutral::document::{Document, Node};
use crate::neutral::escape;
use crate::{Error, ErrorKind};

/// Asking the host for a file costs about as much as handling this many bytes.
const COST_OF_OPENING: usize = 4 << 10;

#[derive(Clone, Copy)]
pub(super) struct File<'r> {
    path: &'r str,
    source: &'r SourceFile,
    canonical: &'r Path,
    pub(super) origin: Origin,
}

impl<'r> File<'r> {
    pub(super) fn json(self) -> Flow<Node<'r>> {
        let text = &self.source.text;
        let located = |cause| Stop::Refused(Box::new(Error::invalid_json(&display_path(self.path), text, cause)));
        self.source.neutral.json(text).as_ref().map(Document::root).map_err(located)
    }
}

/// The folder that `#` stands for in a file. One that is named without a folder keeps its includer's.
pub(super) fn folder_of(path: &str) -> Option<&str> {
    Path::new(path).parent().and_then(Path::to_str).filter(|folder| !folder.is_empty())
}

impl<'r> Renderer<'r> {
    /// The file that a BIF names. `None` if it is missing and not required.
    fn named_file(&mut self, site: &Site<'r>, flags: Flags<'r>) -> Flow<Option<File<'r>>> {
        if site.call.is_insecure {
            return refuse(
                "insecure file name: variables start and end the name; check them with `allow`, or add a fixed part",
            );
        }
        let name = self.evaluate_code(site)?;
        let path = site.frame.resolve(name);
        let file = self.file_at(&path)?;
        if let Some(found) = file {
            self.begin_traced_call(site, found.path);
            self.end_traced_call(Some(found.origin));
        }
        if self.causes.is_some() {
            self.note_file(site, &path, file.is_some(), flags.has("require"));
        }
        if file.is_none() && flags.has("require") {
            let message =
                format!("the required file `{}` does not exist", shorten(&display_path(&*path).to_string_lossy()));
            return fail(ErrorKind::Io, message);
        }
        Ok(file)
    }

    #[cold]
    fn note_file(&mut self, site: &Site<'r>, path: &str, is_found: bool, is_required: bool) {
        let shown = display_path(path).to_string_lossy().into_owned();
        if is_found {
            self.steps().into_iter().for_each(|steps| steps.look_for(&shown, true));
        } else if !is_required && (site.call.kind == BifKind::Include || self.steps().is_some()) {
            self.note_missing(site, || format!("there is no file `{}`", shorten(&shown)));
        }
    }

    /// The file at a resolved path. It is looked for once in a render.
    pub(super) fn file_at(&mut self, path: &str) -> Flow<Option<File<'r>>> {
        match self.by_path.get(path) {
            Some(file) => Ok(*file),
            None => self.open(self.store.text.alloc_str(path)),
        }
    }

    fn open(&mut self, path: &'r str) -> Flow<Option<File<'r>>> {
        self.out.work += COST_OF_OPENING;
        let (source, canonical) = match self.engine.files.open(&*self.engine.host, Path::new(path)) {
            _ if path.is_empty() => return Ok(None),
            Ok(opened) => {
                let opened = &*self.store.opened.alloc(opened);
                (&*opened.file, &*opened.canonical)
            }
            Err(cause) => match cause.kind() {
                IoError::NotFound | IoError::NotADirectory | IoError::InvalidFilename | IoError::InvalidInput => {
                    return Ok(*self.by_path.entry(path).or_insert(None));
                }
                // Production reads a folder as an empty file.
                IoError::IsADirectory => (&**self.store.files.alloc(self.engine.files.intern("")), Path::new(path)),
                _ => {
                    self.failed_reads += 1;
                    return Err(Stop::Refused(Box::new(Error::unreadable_in_render(&display_path(path), &cause))));
                }
            },
        };
        self.out.work += source.text.len();
        let file = File { path, source, canonical, origin: self.register(path, source) };
        Ok(*self.by_path.entry(path).or_insert(Some(file)))
    }

    fn is_skipped(&mut self, site: &Site<'r>, file: File<'r>) -> bool {
        let is_skipped = site.bif.is_negated() && self.scope.has_loaded(site.call.kind, file.canonical);
        if is_skipped {
            self.note_decision(true, || "the file is loaded already, so `!` skips it".to_owned());
        }
        is_skipped
    }

    pub(super) fn include(&mut self, site: &Site<'r>) -> Flow {
        let (_, flags) = self.checked_parameters(site)?;
        let Some(file) = self.named_file(site, flags)?.filter(|&file| !self.is_skipped(site, file)) else {
            return Ok(());
        };
        let text = &file.source.text;
        if flags.has("safe") {
            self.write_result(site, &escape::safe(text));
        } else if flags.has("noparse") {
            self.write_as_source(text, Origin { span: Span::new(0, text.len()), ..file.origin });
        } else {
            self.scope.note_loaded(BifKind::Include, file.canonical);
            self.run_file(site, file)?;
        }
        Ok(())
    }

    pub(super) fn run_file(&mut self, site: &Site<'r>, file: File<'r>) -> Flow {
        let mut frame = Frame { folder: folder_of(file.path).unwrap_or(site.frame.folder), ..site.frame };
        self.enter_file(&mut frame, file.path, file.source, file.origin);
        self.calling(site, file.path, |renderer| renderer.run(&frame.code.unit.root, &frame, true))
    }

    pub(super) fn data(&mut self, site: &Site<'r>) -> Flow {
        let (_, flags) = self.checked_parameters(site)?;
        let json = if flags.has("inline") {
            self.parse_json(site.frame.text(site.call.code.span), "the inline data")?
        } else {
            let Some(file) = self.file_to_load(site, flags)? else { return Ok(()) };
            file.json()?
        };
        self.scope.add_data(json.at("data"));
        self.out.push(BLANK);
        Ok(())
    }

    pub(super) fn locale(&mut self, site: &Site<'r>) -> Flow {
        let (_, flags) = self.checked_parameters(site)?;
        if flags.has("inline") {
            let text = self.evaluate_code(site)?;
            let json = self.parse_json(&text, "the inline locale")?;
            self.note_locale(None);
            self.scope.add_locale(json);
            return Ok(());
        }
        let Some(file) = self.file_to_load(site, flags)? else { return Ok(()) };
        let json = if flags.has("noparse") || !file.source.neutral.has_code(&file.source.text) {
            file.json()?
        } else {
            let mut frame = site.frame;
            self.enter_file(&mut frame, file.path, file.source, file.origin);
            let text = self.calling(site, file.path, |renderer| renderer.evaluate(&frame.code.unit.root, &frame))?;
            self.parse_json(&text, &format!("`{}`, once its BIFs have run,", display_path(file.path).display()))?
        };
        self.note_locale(Some(file.path));
        self.scope.add_locale(json);
        self.out.push(BLANK);
        Ok(())
    }

    /// `None` if there is nothing to do. A file that is skipped still counts as found, for `else`.
    fn file_to_load(&mut self, site: &Site<'r>, flags: Flags<'r>) -> Flow<Option<File<'r>>> {
        let Some(file) = self.named_file(site, flags)? else { return Ok(None) };
        if self.is_skipped(site, file) {
            self.out.push(BLANK);
            return Ok(None);
        }
        self.scope.note_loaded(site.call.kind, file.canonical);
        Ok(Some(file))
    }

    pub(super) fn parse_json(&mut self, text: &str, what: &str) -> Flow<Node<'r>> {
        self.out.work += text.len();
        match Document::parse(text) {
            Ok(document) => Ok(self.keep_document(document)),
            Err(cause) => fail(ErrorKind::Json, format!("{what} is not valid JSON: {cause}")),
        }
    }
}
