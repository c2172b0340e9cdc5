//! A render ends within its limits, its source map points into both texts, and recording it changes nothing.

use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::SystemTime;

use neutral_engine::{Brindille, Broke, Ebi, Engine, FileStamp, Host, LayoutProcessor, Limits, Rendered, Schema};
use serde_json::json;

use crate::input::{Input, Language};

const OUTPUT_BYTES: usize = 64 << 10;

/// Has the page, the JSON under each name that ends in `.json`, and the other template under the rest.
struct Memory {
    texts: [String; 3],
    cache: Mutex<HashMap<PathBuf, Vec<u8>>>,
}

impl Host for Memory {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let index = if name.starts_with("page") { 0 } else { 1 + usize::from(name.ends_with(".json")) };
        let text = Some(&self.texts[index]).filter(|text| index == 0 || !text.is_empty());
        Ok(text.ok_or(io::ErrorKind::NotFound)?.clone().into_bytes())
    }

    fn stamp(&self, path: &Path) -> io::Result<FileStamp> {
        self.read(path).map(|_| FileStamp::new(SystemTime::UNIX_EPOCH, 0))
    }

    fn now(&self) -> SystemTime {
        SystemTime::UNIX_EPOCH
    }

    fn random(&self) -> u64 {
        0x9e37_79b9_7f4a_7c15
    }

    fn cache_read(&self, entry: &Path) -> Option<(Vec<u8>, SystemTime)> {
        Some((self.cache.lock().unwrap().get(entry)?.clone(), self.now()))
    }

    fn cache_write(&self, entry: &Path, bytes: &[u8]) -> io::Result<()> {
        self.cache.lock().unwrap().insert(entry.to_owned(), bytes.to_vec());
        Ok(())
    }
}

/// It has no time limit, so work that no limit counts shows as the fuzzer's timeout.
pub(crate) fn engine(input: &Input) -> Engine {
    let mut limits = Limits::default();
    (limits.depth, limits.loop_passes, limits.output_bytes) = (100, 1_000, OUTPUT_BYTES);
    let texts = [input.templates[0], input.templates[1], input.json].map(str::to_owned);
    Engine::with_host(Memory { texts, cache: Mutex::default() }).with_limits(limits)
}

/// `None` if the page is no text.
pub(crate) fn render(engine: &Engine, input: &Input) -> Option<Rendered> {
    let (page, data) = (input.language.files()[0], input.data());
    let rendered = match input.language {
        Language::Neutral => {
            let mut schema = Schema::from_value(json!({"data": data})).unwrap();
            schema.merge_str(input.json).ok();
            schema.merge_value(json!({"config": {"infinite_loop_max_bifs": 2_000}})).unwrap();
            engine.render_file(page, &schema)
        }
        Language::Brindille => engine.render_file_as(&Brindille::new(), page, &data),
        Language::Broke => engine.render_file_as(&Broke::new(), page, &data),
        Language::Ebi => engine.render_file_as(&Ebi::new(), page, &data),
        Language::Layout => engine.render_file_as(&LayoutProcessor::new(), page, &data),
    };
    rendered.ok()
}

pub(crate) fn check(input: &Input) {
    let plain_engine = engine(input);
    let Some(plain) = render(&plain_engine, input) else { return };
    assert!(plain.output.len() <= OUTPUT_BYTES && plain.errors.len() <= 100);
    assert!(plain.errors.iter().all(|error| error.location().is_some()), "{:?}", plain.errors);
    if plain.status_code == "500" {
        return;
    }
    let mapped = render(&engine(input).with_source_map(true), input).unwrap();
    // The map itself counts against the limits.
    assert!(mapped.output == plain.output || mapped.status_code == "500");
    assert!(mapped.source_map.iter().all(|mapping| mapped.output.get(mapping.output.clone()).is_some()));
    assert!(mapped.source_map.is_sorted_by(|left, right| left.output.end <= right.output.start));
    if input.templates[0].contains("cache;") {
        render(&plain_engine, input).unwrap();
    }
}
