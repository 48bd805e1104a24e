//! The prior log-odds that the rules can give to a boundary.
//!
//! The further a prior is from zero, the more evidence the treebank must provide to override it,
//! and the less effect a few unusual examples have.

pub(super) const NEARLY_CERTAIN: f32 = 5.0;
pub(super) const VERY_LIKELY: f32 = 4.0;
pub(super) const LIKELY: f32 = 2.0;
pub(super) const SLIGHTLY_LIKELY: f32 = 1.0;
pub(super) const SLIGHTLY_UNLIKELY: f32 = -1.0;
pub(super) const UNLIKELY: f32 = -2.0;
pub(super) const QUITE_UNLIKELY: f32 = -3.0;
pub(super) const VERY_UNLIKELY: f32 = -4.0;
pub(super) const NEARLY_IMPOSSIBLE: f32 = -5.0;
