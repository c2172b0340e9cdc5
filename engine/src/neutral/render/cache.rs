//! `cache` and `!cache`.
//!
//! An entry is a line that lists the byte ranges holding deferred source, followed by the block's output.

use std::path::PathBuf;

use neutral_syntax::Span;
use neutral_syntax::neutral::names;
use sha2::{Digest, Sha256};

use super::text::is_on;
use super::{Flow, Renderer, Site, Stop};
use crate::cache_entries::{self, FORMAT};
use crate::digest::hex;
use crate::fragment::{Fragment, Mark, Origin};
use crate::neutral::data::Datum;
use crate::neutral::document::Node;
use crate::{Error, ErrorKind};

const KEYED_REQUEST_PARTS: [&str; 5] = ["HOST", "ROUTE", "COOKIES", "GET", "POST"];

impl<'r> Renderer<'r> {
    pub(super) fn cache(&mut self, site: &Site<'r>) -> Flow {
        if site.bif.is_negated() && site.frame.in_cache {
            self.write_source(&site.frame, site.bif.span);
            return Ok(());
        } else if site.bif.is_negated() || !self.caches_this_request() {
            return self.run_code(site);
        }
        let site = &Site { frame: super::Frame { in_cache: true, ..site.frame }, ..*site };
        let [seconds, id, only_id] = self.arguments(site)?;
        let lifetime: u64 = seconds.parse().unwrap_or_default();
        let path = self.entry_path(site, [&seconds, &id], is_on(&only_id), lifetime);
        let host = &self.engine.host;
        self.out.work += 16 << 10;
        let stored = self.engine.look_for(&path, |host, path| host.try_cache_read(path))?.flatten();
        let entry = stored.filter(|(_, written)| cache_entries::is_fresh(*written, lifetime, host.now()));
        if let Some(output) =
            entry.and_then(|(bytes, _)| decode(bytes, self.origin(site), self.engine.records_source_map))
        {
            self.out.push_all(&output);
            return Ok(());
        }
        let start = self.out.len();
        let failed_reads = self.failed_reads;
        self.run_code(site)?;
        if self.failed_reads > failed_reads {
            // Later requests would get the gap without the error that explains it.
            return Ok(());
        }
        host.cache_write(&path, encode(&self.out.copy_from(start)).as_bytes()).map_err(|cause| {
            let message = format!("cannot write the cache entry {}: {cause}", path.display());
            Stop::Refused(Box::new(Error::new(ErrorKind::Io, message)))
        })
    }

    fn request_part(&self, name: &str) -> Node<'r> {
        self.data.at(names::CONTEXT).at(name)
    }

    fn caches_this_request(&self) -> bool {
        let excludes = |(part, setting)| {
            Datum::Json(self.request_part(part)).is_filled() && !self.schema.setting(setting).is_true()
        };
        let parts = [("POST", "cache_on_post"), ("GET", "cache_on_get"), ("COOKIES", "cache_on_cookies")];
        !self.cache_is_disabled && !parts.into_iter().any(excludes)
    }

    fn entry_path(&self, site: &Site<'r>, arguments: [&str; 2], only_id: bool, lifetime: u64) -> PathBuf {
        let mut hasher = Sha256::new_with_prefix(FORMAT);
        let mut add = |part: &str| {
            hasher.update((part.len() as u64).to_le_bytes());
            hasher.update(part);
        };
        arguments.into_iter().for_each(&mut add);
        if !only_id {
            add(&self.language);
            add(site.frame.text(site.call.code.span));
            KEYED_REQUEST_PARTS.into_iter().for_each(|part| add(&self.request_part(part).to_value().to_string()));
        }
        let key = hex(&hasher.finalize());
        let folder = self.schema.setting("cache_dir").text();
        let folder = if folder.is_empty() { std::env::temp_dir() } else { PathBuf::from(&*folder) };
        let prefix = self.schema.setting("cache_prefix").text();
        cache_entries::entry_path(&folder.join(prefix.trim_start_matches('/')), &key, lifetime)
    }
}

fn encode(output: &Fragment) -> String {
    let sources = output.marks.iter().filter(|mark| mark.is_source);
    let ranges: String = sources.map(|mark| format!(" {}-{}", mark.span.start(), mark.span.end())).collect();
    format!("{FORMAT}{ranges}\n{}", output.text)
}

/// `None` for a damaged entry, which is then made again. All of the output is credited to `origin`.
fn decode(bytes: Vec<u8>, origin: Origin, marks_everything: bool) -> Option<Fragment> {
    let entry = String::from_utf8(bytes).ok().filter(|entry| u32::try_from(entry.len()).is_ok())?;
    let (ranges, text) = entry.strip_prefix(FORMAT)?.split_once('\n')?;
    let mut output = Fragment::plain(text.to_owned());
    let mut mark = |start: usize, end: usize, is_source: bool| {
        text.get(start..end)?;
        if start < end && (is_source || marks_everything) {
            output.marks.push(Mark { span: Span::new(start, end), origin, is_source, call: None });
        }
        Some(end)
    };
    let mut marked = 0;
    for range in ranges.split_whitespace() {
        let (start, end) = range.split_once('-')?;
        let start = mark(marked, start.parse().ok()?, false)?;
        marked = mark(start, end.parse().ok()?, true)?;
    }
    mark(marked, text.len(), false)?;
    Some(output)
}
