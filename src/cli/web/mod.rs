//! What `serve` and `review` share: listening, and the look of their pages.

mod assets;
mod listener;
mod signals;
mod socket;

pub(super) use assets::{BASE_CSS, CSS, HTML, JAVASCRIPT, asset, secure};
pub(super) use listener::Listener;
