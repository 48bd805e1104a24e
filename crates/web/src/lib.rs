//! What `serve` and `review` share: listening, and the look of their pages.
//!
//! This crate is a part of `flexia` and has no stable interface. Depend on `flexia` instead.

mod assets;
mod listener;
mod signals;
mod socket;

pub use assets::{BASE_CSS, CSS, HTML, JAVASCRIPT, asset, secure};
pub use listener::Listener;
