//! A table of bounded size, which threads share.
//!
//! What is used moves to the young half, and when that is full the old half is dropped. So a stream of new templates
//! cannot push out those in regular use.

use std::borrow::Borrow;
use std::hash::Hash;
use std::sync::{PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use rustc_hash::FxHashMap;

pub(crate) struct Recent<K, V> {
    halves: RwLock<Halves<K, V>>,
    limit_bytes: usize,
}

struct Entry<V> {
    value: V,
    bytes: usize,
}

/// A key is in one half at most.
struct Halves<K, V> {
    young: FxHashMap<K, Entry<V>>,
    old: FxHashMap<K, Entry<V>>,
    young_bytes: usize,
}

impl<K: Eq + Hash, V> Halves<K, V> {
    fn remove<Q: Eq + Hash + ?Sized>(&mut self, key: &Q) -> Option<Entry<V>>
    where
        K: Borrow<Q>,
    {
        let Some(entry) = self.young.remove(key) else { return self.old.remove(key) };
        self.young_bytes -= entry.bytes;
        Some(entry)
    }
}

impl<K: Eq + Hash + Clone, V: Clone> Recent<K, V> {
    pub(crate) fn new(limit_bytes: usize) -> Recent<K, V> {
        let halves = Halves { young: FxHashMap::default(), old: FxHashMap::default(), young_bytes: 0 };
        Recent { halves: RwLock::new(halves), limit_bytes }
    }

    /// The value, which now counts as recently used.
    pub(crate) fn get<Q: Eq + Hash + ?Sized>(&self, key: &Q) -> Option<V>
    where
        K: Borrow<Q>,
    {
        let halves = self.read();
        if let Some(entry) = halves.young.get(key) {
            return Some(entry.value.clone());
        }
        let (key, entry) = halves.old.get_key_value(key)?;
        let (key, value, bytes) = (key.clone(), entry.value.clone(), entry.bytes);
        drop(halves);
        self.insert(key, value.clone(), bytes);
        Some(value)
    }

    pub(crate) fn insert(&self, key: K, value: V, bytes: usize) {
        let mut halves = self.write();
        let replaced = halves.remove(&key);
        let mut dropped = FxHashMap::default();
        if halves.young_bytes + bytes > self.limit_bytes / 2 {
            let young = std::mem::take(&mut halves.young);
            dropped = std::mem::replace(&mut halves.old, young);
            halves.young_bytes = 0;
        }
        halves.young_bytes += bytes;
        halves.young.insert(key, Entry { value, bytes });
        // Other renders need not wait while values are freed.
        drop(halves);
        drop((replaced, dropped));
    }

    pub(crate) fn remove<Q: Eq + Hash + ?Sized>(&self, key: &Q) -> Option<V>
    where
        K: Borrow<Q>,
    {
        Some(self.write().remove(key)?.value)
    }

    /// A copy, so that the table is free while the caller looks through it.
    pub(crate) fn entries(&self) -> Vec<(K, V)> {
        let halves = self.read();
        halves.young.iter().chain(&halves.old).map(|(key, entry)| (key.clone(), entry.value.clone())).collect()
    }

    fn read(&self) -> RwLockReadGuard<'_, Halves<K, V>> {
        self.halves.read().unwrap_or_else(PoisonError::into_inner)
    }

    fn write(&self) -> RwLockWriteGuard<'_, Halves<K, V>> {
        self.halves.write().unwrap_or_else(PoisonError::into_inner)
    }
}
