//! Who chooses a value.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Trust {
    Application,
    /// Request data that the engine escapes for HTML before rendering.
    Request,
    /// Request data that nothing has escaped.
    RawRequest,
    /// The application's data in a language where nothing tells which of it comes from visitors.
    Unvetted,
}
