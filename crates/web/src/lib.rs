//! Connection handling and page styles, shared by `flexia serve` and `flexia review`.
//!
//! This crate is a part of `flexia` and has no stable interface. Depend on `flexia` instead.

mod assets;
mod listener;
mod signals;
mod socket;

pub use assets::{BASE_CSS, CSS, HTML, JAVASCRIPT, asset, secure};
pub use listener::Listener;
