/// Runs a step of a recursion on a stack that has room for it.
#[inline]
pub fn with_stack<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(if cfg!(debug_assertions) { 1 << 20 } else { 256 << 10 }, 4 << 20, step)
}
