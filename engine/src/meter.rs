//! The memory and the work of the render on this thread. Values count themselves, so no function can forget to.

use std::cell::Cell;

use crate::Limits;
use crate::error::{Fault, Outcome};

/// Copying or reading this many bytes counts as one step.
const BYTES_PER_STEP: usize = 256;

thread_local! {
    static HELD: Cell<usize> = const { Cell::new(0) };
    /// The limit, on top of what was held before this render began.
    static MOST_HELD: Cell<usize> = const { Cell::new(usize::MAX) };
    static STEPS_LEFT: Cell<u64> = const { Cell::new(u64::MAX) };
    static LIMITS: Cell<Option<Limits>> = const { Cell::new(None) };
}

/// Meters one render. An application's callback may start another, so the outer one's state comes back afterwards.
pub(crate) struct Meter {
    outer_limits: Option<Limits>,
    outer_most_held: usize,
    outer_steps_left: u64,
}

impl Meter {
    pub(crate) fn start(limits: Limits) -> Meter {
        Meter {
            outer_limits: LIMITS.replace(Some(limits)),
            outer_most_held: MOST_HELD.replace(HELD.get().saturating_add(limits.value_bytes())),
            outer_steps_left: STEPS_LEFT.replace(limits.steps()),
        }
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        LIMITS.set(self.outer_limits);
        MOST_HELD.set(self.outer_most_held);
        STEPS_LEFT.set(self.outer_steps_left);
    }
}

#[inline]
pub(crate) fn work(steps: usize) {
    STEPS_LEFT.set(STEPS_LEFT.get().saturating_sub(steps as u64));
}

#[inline]
pub(crate) fn work_on_bytes(bytes: usize) {
    work(bytes / BYTES_PER_STEP);
}

#[inline]
pub(crate) fn is_spent() -> bool {
    STEPS_LEFT.get() == 0
}

/// Counts a step, and fails if the render has none left or would hold too much with `coming` more bytes.
#[inline]
pub(crate) fn reserve(coming: usize) -> Outcome<()> {
    work(1);
    if is_spent() || HELD.get().saturating_add(coming) > MOST_HELD.get() { refuse() } else { Ok(()) }
}

#[cold]
fn refuse() -> Outcome<()> {
    let Some(limits) = LIMITS.get() else { return Ok(()) };
    Err(Fault::limit(if is_spent() {
        format!("rendering has taken more than the limit of {} steps", limits.steps())
    } else {
        format!("the values in use would take more than the limit of {} bytes", limits.value_bytes())
    }))
}

#[inline]
pub(crate) fn step() -> Outcome<()> {
    reserve(0)
}

#[inline]
pub(crate) fn hold(bytes: usize) {
    HELD.set(HELD.get() + bytes);
    work_on_bytes(bytes);
}

#[inline]
pub(crate) fn release(bytes: usize) {
    HELD.set(HELD.get() - bytes);
}

/// Bytes that count as held for as long as this lives.
#[derive(Debug, Default)]
pub(crate) struct Weight(usize);

impl Weight {
    pub(crate) fn of(bytes: usize) -> Weight {
        let mut weight = Weight(0);
        weight.add(bytes);
        weight
    }

    #[inline]
    pub(crate) fn add(&mut self, bytes: usize) {
        self.0 += bytes;
        hold(bytes);
    }

    pub(crate) fn remove(&mut self, bytes: usize) {
        self.0 -= bytes;
        release(bytes);
    }
}

impl Clone for Weight {
    fn clone(&self) -> Weight {
        Weight::of(self.0)
    }
}

impl Drop for Weight {
    #[inline]
    fn drop(&mut self) {
        release(self.0);
    }
}

#[cfg(test)]
mod tests {
    use super::HELD;
    use crate::php::Text;

    #[test]
    fn a_long_text_is_held_once_until_its_last_copy_goes() {
        let long = "é".repeat(500);
        for text in [|long: &str| Text::from(long), |long: &str| Text::from(long.as_bytes())] {
            let first = text(&long);
            let held = HELD.get();
            assert!(held >= long.len());

            let mut second = first.clone();
            drop(first);
            assert_eq!(HELD.get(), held);

            second.append(b"more").unwrap();
            assert!(HELD.get() > held);
            drop(second);
            assert_eq!(HELD.get(), 0);
        }
    }
}
