//! Estimates the transitions of the trigram HMM by maximum likelihood with Witten-Bell smoothing. A
//! rare tag shares the state of the most similar frequent tag.

use flexia_core::base::tag::{Tag, TagId};
use flexia_core::decode::Hmm;
use flexia_core::lexicon::TagSet;

use super::budget::SizeBudget;
use super::text::TrainingText;

/// `counts` holds the frequency of each tag, in descending order.
pub(super) fn estimate(
    text: &TrainingText,
    tags: &TagSet,
    counts: &[u32],
    size: SizeBudget,
) -> Hmm {
    let commonest = counts.iter().take(Hmm::MAX_STATES);
    let untied = commonest
        .take_while(|&&count| count >= text.min_count())
        .count()
        .max(1);
    let nearest_untied = |tag: &Tag| {
        let nearest = tags
            .iter()
            .take(untied)
            .min_by_key(|(_, other)| other.distance(&tag.upos, &tag.feats));
        nearest.map_or(TagId(0), |(id, _)| id)
    };
    let states = tags.iter().map(|(id, tag)| {
        let TagId(state) = if id.index() < untied {
            id
        } else {
            nearest_untied(tag)
        };
        1 + state as u16
    });
    let all_tags: Vec<_> = text.tokens.iter().map(|token| token.tag).collect();
    // Gold sentences get no extra weight here, because the smoothing depends on how many events
    // were seen only once or twice.
    let sequences = text
        .sequences
        .iter()
        .map(|sequence| &all_tags[sequence.tokens.clone()]);
    Hmm::estimate(states.collect(), sequences, size.trigram_rows())
}
