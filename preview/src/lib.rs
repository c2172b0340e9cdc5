//! The live preview: a session for each open one, the page that shows it, and a server that brings both to a browser.
//!
//! **Internal.** This crate serves the other Neutral tools and may change in any release.
//! Applications use `neutral-engine`.

mod alignment;
mod anchors;
mod assets;
mod explaining;
mod gallery;
mod messages;
mod page;
mod previews;
mod search;
mod server;
mod session;
mod shell;
mod standalone;
mod tabs;
mod visibility;

pub use explaining::{Explaining, Progress};
pub use previews::{Connection, Editor, Permissions, Previews};
pub use server::Server;
pub use shell::shell_page;
pub use standalone::standalone;
