use std::time::Duration;

use crate::fragment::Fragment;

/// Bounds on one render. Reaching one stops it with a located error and status 500.
///
/// In Neutral the number of BIFs is bounded too, by the schema's `config.infinite_loop_max_bifs`. In the other
/// languages, a render may take twice as many steps as `loop_passes`, and its variables may hold four times
/// `output_bytes`.
///
/// ```
/// let mut limits = neutral_engine::Limits::default();
/// limits.output_bytes = 1 << 20;
/// let engine = neutral_engine::Engine::new().with_limits(limits);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// How deep blocks may nest, counted through includes and snippets. 2,000 by default.
    pub depth: usize,
    /// The passes of all loops together. 10 million by default.
    pub loop_passes: u64,
    /// The size of the page. 64 MiB by default. All the text handled on the way to it may be eight times as much.
    pub output_bytes: usize,
    /// How long a render may take. There is no limit by default.
    pub time: Option<Duration>,
    /// How long one script of `obj` may take. 10 seconds by default. Only that BIF fails if it takes longer.
    pub script_time: Duration,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits {
            depth: 2_000,
            loop_passes: 10_000_000,
            output_bytes: 64 << 20,
            time: None,
            script_time: Duration::from_secs(10),
        }
    }
}

impl Limits {
    pub(crate) fn work_bytes(&self) -> usize {
        self.output_bytes.saturating_mul(8)
    }

    pub(crate) fn value_bytes(&self) -> usize {
        self.output_bytes.saturating_mul(4).max(1 << 20)
    }

    pub(crate) fn steps(&self) -> u64 {
        self.loop_passes.saturating_mul(2).max(1 << 20)
    }

    pub(crate) fn too_many_passes(&self) -> String {
        format!("loops would make more than the limit of {} passes", self.loop_passes)
    }

    /// Why the output cannot take `coming` more bytes.
    #[inline]
    pub(crate) fn excess(&self, out: &Fragment, coming: usize) -> Option<String> {
        self.is_exceeded(out, coming)
            .then(|| self.excess_in_words(out.len().saturating_add(coming) > self.output_bytes))
    }

    #[inline]
    pub(crate) fn is_exceeded(&self, out: &Fragment, coming: usize) -> bool {
        out.len().saturating_add(coming) > self.output_bytes || out.work > self.work_bytes()
    }

    #[cold]
    fn excess_in_words(&self, is_too_large: bool) -> String {
        if is_too_large {
            format!("the output is larger than the limit of {} bytes", self.output_bytes)
        } else {
            format!("rendering has handled more than the limit of {} bytes of text", self.work_bytes())
        }
    }
}
