//! Large values that are of no more use. Freeing one takes milliseconds, which an editor can spend after it has answered.

use std::any::Any;
use std::cell::RefCell;

thread_local! {
    /// `None` on a thread that never calls [`free_leftovers`].
    static LEFTOVERS: RefCell<Option<Vec<Box<dyn Any>>>> = const { RefCell::new(None) };
}

pub(crate) fn free_later(value: impl Any) {
    LEFTOVERS.with_borrow_mut(|leftovers| {
        if let Some(leftovers) = leftovers {
            leftovers.push(Box::new(value));
        }
    });
}

/// Frees what this thread's work has left. Once a thread has called this, such values wait for its next call.
pub fn free_leftovers() {
    LEFTOVERS.set(Some(Vec::new()));
}

#[cfg(test)]
mod tests {
    use std::rc::Rc;

    use super::*;

    #[test]
    fn values_wait_only_on_a_thread_that_frees_them() {
        let value = Rc::new(());
        free_later(value.clone());
        assert_eq!(Rc::strong_count(&value), 1);

        free_leftovers();
        free_later(value.clone());
        assert_eq!(Rc::strong_count(&value), 2);
        free_leftovers();
        assert_eq!(Rc::strong_count(&value), 1);
    }
}
