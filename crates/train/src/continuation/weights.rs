//! Rearranges the parent's network and HMM for the new tagset. A new tag starts as the mixture of
//! its sources.

use flexia_core::base::tag::TagId;
use flexia_core::decode::Hmm;
use flexia_core::lexicon::{Lexicon, WordType, initial_evidence, word_key};
use flexia_core::model::{LexicalEstimator, Parts};
use flexia_core::network::{CONTEXT, Embeddings, WORD};
use flexia_core::store::Key;
use flexia_core::store::format::{TagRelation, WordTemplate};
use rustc_hash::{FxHashMap, FxHashSet};

use super::lexicon::MAX_RARE_WORD_COUNT;
use super::sightings::Sighting;
use super::tag_conversion::TagConversion;
use crate::network::{InheritedNetwork, TAG_WIDTH};
use crate::text::TrainingText;

/// For each new tag, the weighted mean of its sources' vectors.
fn mixtures<const N: usize>(
    conversion: &TagConversion,
    vector: impl Fn(TagId) -> [f32; N],
) -> Vec<[f32; N]> {
    let mixture = |sources: &Vec<(TagId, f32)>| {
        sources.iter().fold([0.0; N], |sum, &(source, share)| {
            let vector = vector(source);
            std::array::from_fn(|lane| sum[lane] + share * vector[lane])
        })
    };
    conversion.sources.iter().map(mixture).collect()
}

pub(super) fn network<'a>(parent: &'a Parts, conversion: &TagConversion) -> InheritedNetwork<'a> {
    let context = &parent.context;
    let unit = context.transition_unit.sqrt();
    let context_vector = |tag: TagId| {
        let mut vector = [0.0; TAG_WIDTH];
        let (scored, factors) = vector.split_at_mut(CONTEXT);
        scored.copy_from_slice(&context.vectors.dequantized::<CONTEXT>(tag));
        let stored = context.transitions.get(tag.index()).into_iter();
        for (factor, &stored) in factors.iter_mut().zip(stored.flatten().flatten()) {
            *factor = f32::from(stored) * unit;
        }
        vector
    };
    let lexical = match &parent.lexical {
        LexicalEstimator::Learned(model) => Some(model),
        LexicalEstimator::Counts(_) => None,
    };
    InheritedNetwork {
        embeddings: &parent.embeddings,
        evidence: lexical.map_or_else(initial_evidence, |model| model.evidence.to_vec()),
        context,
        lexical_tags: mixtures(conversion, |tag| {
            lexical.map_or([0.0; WORD], |model| model.vectors.dequantized(tag))
        }),
        context_tags: mixtures(conversion, context_vector),
    }
}

/// Returns a function that gives the initial embedding of a feature, if it has one.
pub(super) fn embeddings<'a>(
    parent: &'a Embeddings,
    conversion: &TagConversion,
) -> impl Fn(Key) -> Option<[f32; WORD]> + use<'a> {
    let stored = |key| {
        let row = parent.rows.get(parent.index.get(key)? as usize)?;
        Some(row.map(|value| f32::from(value) * *parent.unit))
    };
    let mut of_tags = FxHashMap::default();
    for relation in [TagRelation::Own, TagRelation::Relative, TagRelation::Tail] {
        let key = |tag: u32| WordTemplate::CorpusTag.of_tag(relation, tag);
        let vectors = mixtures(conversion, |tag| stored(key(tag.0)).unwrap_or([0.0; WORD]));
        of_tags.extend((0..).map(key).zip(vectors));
    }
    move |key| of_tags.get(&key).copied().or_else(|| stored(key))
}

/// The identity features of the corrected words.
pub(super) fn corrected_features(sightings: &[Sighting]) -> FxHashSet<Key> {
    let corrected = sightings.iter().filter(|seen| seen.is_corrected);
    corrected
        .map(|seen| WordTemplate::Identity.of(word_key(&seen.lower)))
        .collect()
}

/// The tags that an unknown word may have: the parent's, and those of the batch's rare words.
pub(super) fn open_tags(
    parent: &Parts,
    conversion: &TagConversion,
    lexicon: &Lexicon,
    sightings: &[Sighting],
) -> Vec<TagId> {
    let mut tags = Vec::new();
    if let LexicalEstimator::Learned(model) = &parent.lexical {
        let targets = model
            .shortlist
            .tags
            .iter()
            .flat_map(|&tag| conversion.targets(tag));
        tags.extend(targets.map(|own| own.0));
    }
    let mut word = WordType::default();
    for seen in sightings {
        lexicon.look_up(seen.form, seen.place, &mut word);
        if word.count <= MAX_RARE_WORD_COUNT || tags.is_empty() {
            tags.push(seen.tag);
        }
    }
    tags.sort_unstable();
    tags.dedup();
    tags
}

/// A tag takes the state of its main source. If several share a state, those that are frequent in
/// the batch get states of their own while there is room, unless the parent has seen them more
/// often. `counts` holds the frequency of each tag in the batch.
pub(super) fn hmm(
    parent: &Parts,
    conversion: &TagConversion,
    text: &TrainingText,
    counts: &[u32],
) -> Hmm {
    /// The minimum count in the batch of a tag that gets a new state.
    const MIN_COUNT: u32 = 3;
    let corpus = &parent.lexicon.corpus;
    let sources = conversion.sources.iter();
    let mut states: Vec<_> = sources
        .map(|sources| parent.hmm.state(sources[0].0))
        .collect();
    let mut inherited = vec![0.0; states.len()];
    for (source, _) in parent.lexicon.tags.iter() {
        for &(tag, share) in conversion.targets(source) {
            inherited[tag.index()] += share * corpus.tag_count(source) as f32;
        }
    }
    let mut order = Vec::from_iter(0..states.len());
    order.sort_by_key(|&tag| std::cmp::Reverse(inherited[tag] as u64));
    let mut owners = FxHashMap::default();
    order.retain(|&tag| *owners.entry(states[tag]).or_insert(tag) != tag);
    order.retain(|&tag| counts[tag] >= MIN_COUNT && counts[tag] as f32 >= inherited[tag]);
    order.sort_by_key(|&tag| std::cmp::Reverse(counts[tag]));
    for (tag, state) in order
        .into_iter()
        .zip(parent.hmm.last_state() + 1..=Hmm::MAX_STATES as u16)
    {
        states[tag] = state;
    }
    let tags: Vec<_> = text.tokens.iter().map(|token| token.tag).collect();
    let sequences = text.sequences.iter().map(|own| &tags[own.tokens.clone()]);
    parent.hmm.updated(corpus.summary.words, states, sequences)
}
