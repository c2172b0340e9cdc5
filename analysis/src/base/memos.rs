//! Results of any type that are kept for a folder or a file.

use std::any::{Any, TypeId};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use dashmap::DashMap;

use super::context::{Context, Memo};

/// A [`Memo`] for each type and path.
#[derive(Default)]
pub(crate) struct Memos(DashMap<(TypeId, PathBuf), Arc<dyn Any + Send + Sync>>);

impl Memos {
    pub(crate) fn get<T: Send + Sync + 'static>(
        &self,
        cx: &Context,
        path: &Path,
        compute: impl FnOnce() -> T,
    ) -> Arc<T> {
        let key = (TypeId::of::<T>(), path.to_owned());
        let memo = self.0.entry(key).or_insert_with(|| Arc::new(Memo::<T>::default())).clone();
        memo.downcast_ref::<Memo<T>>().expect("its key holds its type").get(cx, compute)
    }
}
