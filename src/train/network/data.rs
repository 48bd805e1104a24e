//! What the network learns from.

use crate::base::tag::TagId;
use crate::lexicon::TagSet;
use crate::train::counts::Fold;
use crate::train::examples::Examples;
use crate::train::tag_parts::TagParts;
use crate::train::text::TrainingText;

pub(in crate::train) struct NetworkData<'a> {
    pub text: &'a TrainingText,
    pub folds: &'a [Fold],
    pub parts: &'a TagParts,
    pub examples: &'a Examples<'a>,
    /// The tags that a new word may have.
    pub open_tags: Vec<TagId>,
}

impl NetworkData<'_> {
    #[inline(always)]
    pub fn tags(&self) -> &TagSet {
        &self.folds[0].lexicon.tags
    }

    /// Whether p(t|w) is learned, and does not come from counts.
    #[inline(always)]
    pub fn learns_lexical_model(&self) -> bool {
        self.folds[0].counts.is_none()
    }
}
