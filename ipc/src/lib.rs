//! The Neutral IPC server: it renders templates for programs in other languages, over TCP.
//!
//! **Internal.** This crate serves the other Neutral tools and may change in any release.
//! Applications use `neutral-engine`.

mod config;
mod confinement;
mod connection;
mod host;
mod record;
mod renderer;
mod server;

pub use config::{Address, CONFIG_FILE};
pub use record::decode_request;
pub use server::{Options, Server};
