//! The training data of the network.

use flexia_core::base::tag::TagId;
use flexia_core::lexicon::TagSet;

use crate::counts::Fold;
use crate::examples::Examples;
use crate::tag_parts::TagParts;
use crate::text::TrainingText;

pub(crate) struct NetworkData<'a> {
    pub text: &'a TrainingText,
    pub folds: &'a [Fold],
    pub parts: &'a TagParts,
    pub examples: &'a Examples<'a>,
    /// The tags that an unknown word may have.
    pub open_tags: Vec<TagId>,
}

impl NetworkData<'_> {
    #[inline(always)]
    pub fn tags(&self) -> &TagSet {
        &self.folds[0].lexicon.tags
    }

    /// Whether p(t|w) is learned by the network instead of being estimated from counts.
    #[inline(always)]
    pub fn learns_lexical_model(&self) -> bool {
        self.folds[0].counts.is_none()
    }
}
