//! A set of the numbers of files. Most such sets have one member, and the others are filled in order.

use smallvec::SmallVec;

#[derive(Default)]
pub(crate) struct Numbers(SmallVec<[u32; 2]>);

impl Numbers {
    /// Returns whether it is new.
    pub(crate) fn insert(&mut self, number: u32) -> bool {
        if self.0.last().is_none_or(|&last| last < number) {
            self.0.push(number);
            return true;
        }
        let Err(position) = self.0.binary_search(&number) else { return false };
        self.0.insert(position, number);
        true
    }

    /// Returns whether it was there.
    pub(crate) fn remove(&mut self, number: u32) -> bool {
        let Ok(position) = self.0.binary_search(&number) else { return false };
        self.0.remove(position);
        true
    }
}

impl From<u32> for Numbers {
    fn from(number: u32) -> Numbers {
        Numbers(SmallVec::from_slice(&[number]))
    }
}

/// In order.
impl std::ops::Deref for Numbers {
    type Target = [u32];

    fn deref(&self) -> &[u32] {
        &self.0
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn it_behaves_as_an_ordered_set() {
        let mut random = fastrand::Rng::with_seed(1);
        let (mut numbers, mut expected) = (Numbers::default(), BTreeSet::new());
        for _ in 0..500 {
            let number = random.u32(..12);
            if random.bool() {
                assert_eq!(numbers.insert(number), expected.insert(number));
            } else {
                assert_eq!(numbers.remove(number), expected.remove(&number));
            }
            assert!(numbers.iter().eq(&expected));
        }
    }
}
