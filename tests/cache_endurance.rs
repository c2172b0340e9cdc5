//! Threads and processes share one cache entry, which keeps expiring and being cleaned away. None may read half of
//! it. `ENDURANCE_SECONDS` makes the run longer.

mod support;

use std::fs::File;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant, SystemTime};

use neutral_engine::{Engine, Schema};
use serde_json::{Value, json};
use support::{Site, files_under, setting};

/// The entry is large, so that writing it takes a while, and says at both ends who wrote it.
const PAGE: &str = "{:cache; /60/shared/1/ >> {:;writer:}{:;filler:}{:;writer:} :}";
const FILLER_BYTES: usize = 512 << 10;
const THREADS: [&str; 3] = ["T1", "T2", "T3"];
const PROCESSES: [&str; 2] = ["P1", "P2"];
/// On a busy machine, a run goes on until each kind of meeting has happened.
const PATIENCE: Duration = Duration::from_secs(120);

struct Race {
    site: Site,
    filler: String,
    is_over: AtomicBool,
    renders: AtomicUsize,
    /// Pages that came from another's entry, in a thread and in a process.
    hits: [AtomicUsize; 2],
    cleaned: AtomicUsize,
}

impl Race {
    fn schema(&self, writer: &str) -> Value {
        json!({"config": {"cache_dir": self.site.root.join("cache")}, "data": {"writer": writer, "filler": self.filler}})
    }

    fn check(&self, page: &str, reader: &str) {
        let writer = THREADS.iter().chain(&PROCESSES).find(|writer| page.starts_with(*writer)).expect("no writer");
        assert!(*page == [*writer, &self.filler, *writer].concat(), "{reader} read {} bytes of an entry", page.len());
        self.renders.fetch_add(1, Relaxed);
        self.hits[usize::from(PROCESSES.contains(&reader))].fetch_add(usize::from(*writer != reader), Relaxed);
    }

    fn repeat(&self, mut step: impl FnMut()) {
        while !self.is_over.load(Relaxed) {
            step();
        }
    }

    fn render_in_this_thread(&self, name: &str) {
        let (engine, schema) = (Engine::new(), Schema::from_value(self.schema(name)).unwrap());
        self.repeat(|| {
            let page = engine.render_source("", PAGE, &schema);
            assert!(page.errors.is_empty(), "{:?}", page.errors);
            self.check(&page.output, name);
        });
    }

    fn render_in_processes(&self, name: &str) {
        self.site.write(name, self.schema(name).to_string());
        self.repeat(|| {
            let run = self.site.neutral(&["render", "page.ntpl", "--schema", name]);
            assert_eq!((run.status, &*run.err), (0, ""));
            self.check(run.out.trim_end(), name);
        });
    }

    /// Stands for the passing of time. The entry may be replaced or removed at any moment.
    fn expire(&self) {
        self.repeat(|| {
            for path in files_under(&self.site.root.join("cache")) {
                let past = SystemTime::now() - Duration::from_secs(600);
                drop(File::options().write(true).open(path).and_then(|file| file.set_modified(past)));
            }
            std::thread::sleep(Duration::from_millis(2));
        });
    }

    fn clean(&self) {
        self.repeat(|| {
            let run = self.site.neutral(&["clean-cache", "cache"]);
            assert_eq!((run.status, &*run.err), (0, ""));
            self.cleaned.fetch_add(usize::from(!run.out.starts_with("Removed 0")), Relaxed);
        });
    }

    fn has_seen_all(&self) -> bool {
        self.hits.iter().chain([&self.cleaned]).all(|count| count.load(Relaxed) > 0)
    }
}

#[test]
fn no_render_reads_half_an_entry() {
    let length = Duration::from_secs(setting("ENDURANCE_SECONDS", 3));
    let race = &Race {
        site: Site::new(&[("page.ntpl", PAGE), ("cache/keep", "")]),
        filler: "x".repeat(FILLER_BYTES),
        is_over: AtomicBool::new(false),
        renders: AtomicUsize::new(0),
        hits: Default::default(),
        cleaned: AtomicUsize::new(0),
    };
    std::thread::scope(|scope| {
        let mut runners = vec![scope.spawn(|| race.expire()), scope.spawn(|| race.clean())];
        runners.extend(THREADS.map(|name| scope.spawn(|| race.render_in_this_thread(name))));
        runners.extend(PROCESSES.map(|name| scope.spawn(|| race.render_in_processes(name))));
        let started = Instant::now();
        let is_due = || started.elapsed() > if race.has_seen_all() { length } else { length + PATIENCE };
        while !is_due() && !runners.iter().any(|runner| runner.is_finished()) {
            std::thread::sleep(Duration::from_millis(50));
        }
        race.is_over.store(true, Relaxed);
    });
    let Race { renders, hits, cleaned, .. } = race;
    println!(
        "{length:?}: {renders:?} renders, {hits:?} from another's entry in threads and processes, {cleaned:?} cleaned"
    );
    assert!(race.has_seen_all());
}
