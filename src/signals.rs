//! Putting off Ctrl-C and its kin while a file is replaced, so that no temporary file stays behind.

use std::ffi::c_int;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};

use signal_hook::{consts, flag, low_level};

#[cfg(unix)]
const ENDING: [c_int; 4] = [consts::SIGINT, consts::SIGTERM, consts::SIGHUP, consts::SIGQUIT];
#[cfg(not(unix))]
const ENDING: [c_int; 2] = [consts::SIGINT, consts::SIGTERM];

struct Handlers {
    may_end: Arc<AtomicBool>,
    /// The signal that came meanwhile, or 0.
    received: Arc<AtomicUsize>,
}

/// Where a handler cannot be set, the signal ends the process at once, as it would have.
static HANDLERS: LazyLock<Handlers> = LazyLock::new(|| {
    let handlers = Handlers { may_end: Arc::new(AtomicBool::new(true)), received: Arc::default() };
    for signal in ENDING {
        let _ = flag::register_conditional_default(signal, handlers.may_end.clone())
            .and_then(|_| flag::register_usize(signal, handlers.received.clone(), signal as usize));
    }
    // With a handler, writing past `ulimit -f` is an error that can be reported.
    #[cfg(unix)]
    let _ = flag::register(consts::SIGXFSZ, Arc::default());
    handlers
});

/// A signal that would end the process during `work` ends it afterwards.
pub(crate) fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    HANDLERS.may_end.store(false, Ordering::SeqCst);
    let result = work();
    HANDLERS.may_end.store(true, Ordering::SeqCst);
    let signal = HANDLERS.received.load(Ordering::SeqCst);
    if signal != 0 {
        let _ = low_level::emulate_default_handler(signal as c_int);
    }
    result
}
