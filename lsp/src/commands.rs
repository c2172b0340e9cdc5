//! The names of the commands that the server carries out.

/// Starts the local server, and answers with the address of a file's preview.
pub(crate) const SERVE_PREVIEW: &str = "neutral.servePreview";
/// Stands for a code action, for a client that takes only commands. Its argument is the edit, as JSON text.
pub(crate) const APPLY_EDIT: &str = "neutral.applyEdit";
