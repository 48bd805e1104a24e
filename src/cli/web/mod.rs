//! What `serve` and `review` share: listening, and the look of their pages.
