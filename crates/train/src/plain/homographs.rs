//! Learns to disambiguate homographs by the method of monosemous relatives: the unambiguous forms
//! of a lemma in plain text show which words tend to occur near that lemma. So do the
//! homographs themselves, where gold gives their lemma.

use std::collections::BTreeMap;

use flexia_core::base::Result;
use flexia_core::base::numbering::Numbering;
use flexia_core::base::tag::TagId;
use flexia_core::lemma::{Homographs, Neighbourhood, neighbour_features, sense_key};
use flexia_core::lexicon::Lexicon;
use flexia_core::model::Model;
use flexia_core::store::Key;
use flexia_core::tagger::{CandidateStage, LemmaStage, Options};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::PlainText;
use super::concordance::Concordance;
use super::homograph_table::HomographTable;
use crate::cells::Expansions;
use crate::ranker::{self, RankerSchedule, RankingExample};
use crate::stop::StopFlag;
use crate::text::TrainingText;

// Looser limits cover more words, but make the model larger and slower. These values were checked
// together on GICRYA, but not tuned.
/// A lemma competes for a form only if it has at least this share of the form's probability.
const MIN_COMPETITOR_SHARE: f32 = 0.004;
/// The lemma ranker is overconfident about what it saw in a small corpus, so its probabilities are
/// flattened by raising them to this power.
const PRIOR_POWER: f32 = 0.7;
const SCHEDULE: RankerSchedule = RankerSchedule {
    epochs: 3,
    learning_rate: 0.3,
};
/// A feature is kept only if it occurs this often in the examples and its weight reaches
/// `MIN_WEIGHT`.
const MIN_FEATURE_COUNT: u32 = 2;
const MIN_WEIGHT: f32 = 0.2;

/// The sorted bare lemmas that compete for one form and UPOS, and the kind of context that is used
/// to choose among them.
type CompetingLemmas = (Vec<String>, Neighbourhood);

/// A tag of a homograph with one of its lemmas.
struct LemmaOption {
    tag: TagId,
    lemma: String,
    bare: String,
    /// `tag_weight` is proportional to p(tag | form), and `probability` is p(lemma | form, tag).
    tag_weight: f32,
    probability: f32,
}

/// Returns `None` if no homograph is frequent enough in the text, and no abbreviation is ambiguous.
pub(crate) fn learn_homographs(
    model: &Model,
    (text, annotated): (&PlainText, &TrainingText),
    expansions: &Expansions,
    max_weights: usize,
    stop: &StopFlag,
) -> Result<Option<Homographs>> {
    let concordance = Concordance::new(model.lexicon(), text, annotated);
    let mut candidates = CandidateStage::new(model, &Options::default());
    let mut lemmas = LemmaStage::new(model);
    let mut groups = Numbering::<CompetingLemmas>::default();
    let mut first_senses = Vec::new();
    let mut table = HomographTable::default();
    table.add_abbreviations(expansions, model, &mut candidates);
    for (form, place) in concordance.common_words() {
        stop.check()?;
        candidates.look_up_in_places(&[form], [place]);
        let options = lemma_options(model.lexicon(), form, &mut candidates, &mut lemmas);
        let mut row = Vec::new();
        for (competitors, options) in competing_lemmas(model.lexicon(), options, &concordance) {
            let group = groups.number(&competitors) as usize;
            if group == first_senses.len() {
                first_senses.push(table.reserve_senses(competitors.0.len()));
            }
            for option in &options {
                let member = competitors.0.partition_point(|bare| *bare < option.bare) as u32;
                let sense = if member == 0 {
                    0
                } else {
                    first_senses[group] + member
                };
                let probability = tempered(option, &options);
                row.push(table.reading(option.tag, &option.lemma, sense, probability));
            }
        }
        table.add_word(form, place, row);
    }
    let learned = groups.par_iter().zip(&first_senses);
    let learned = learned.map(|(group, &first)| learn_contexts(group, first, &concordance, stop));
    let mut weights = learned.collect::<Result<Vec<_>>>()?.concat();
    weights.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
    weights.truncate(max_weights);
    Ok(table.finish(weights))
}

/// Every tag and lemma of the one word that `candidates` has looked up.
fn lemma_options(
    lexicon: &Lexicon,
    form: &str,
    candidates: &mut CandidateStage,
    lemmas: &mut LemmaStage,
) -> Vec<LemmaOption> {
    let mut options = Vec::new();
    for id in candidates.of(0) {
        let candidate = *candidates.cache().candidate(id);
        let mut all = lemmas.all(candidates, 0, form, candidate.tag);
        if lexicon.tags[candidate.tag].is_abbreviation() {
            // Context may choose among the expansions of an abbreviation, but the treebank decides
            // whether to expand it at all.
            let is_expansion = |(lemma, _): &(String, f32)| lemma.len() > form.len();
            let is_expanded = all.first().is_some_and(is_expansion);
            all.retain(|own| is_expanded && is_expansion(own));
        }
        options.extend(all.into_iter().map(|(lemma, probability)| LemmaOption {
            tag: candidate.tag,
            bare: lexicon.bare_lemma(&lemma),
            lemma,
            tag_weight: libm::expf(candidate.score),
            probability,
        }));
    }
    options
}

/// For each UPOS under which the form has competing lemmas, returns those lemmas and their options.
fn competing_lemmas(
    lexicon: &Lexicon,
    options: Vec<LemmaOption>,
    concordance: &Concordance,
) -> Vec<(CompetingLemmas, Vec<LemmaOption>)> {
    let weight = |option: &LemmaOption| option.tag_weight * option.probability;
    let threshold = MIN_COMPETITOR_SHARE * options.iter().map(weight).sum::<f32>();
    let mut by_upos = BTreeMap::<_, Vec<_>>::new();
    for option in options {
        by_upos
            .entry(&lexicon.tags[option.tag].upos)
            .or_default()
            .push(option);
    }
    let competing_lemmas = by_upos.into_values().filter_map(|mut options| {
        let mut weights = BTreeMap::<_, f32>::new();
        for option in &options {
            *weights.entry(option.bare.clone()).or_default() += weight(option);
        }
        weights.retain(|bare, weight| *weight >= threshold && concordance.has_examples(bare));
        // If a tag's best lemma has no examples, leave that tag out, so that it keeps that lemma.
        let tags = options.chunk_by(|a, b| a.tag == b.tag).map(|own| &own[0]);
        let tags: Vec<_> = tags
            .filter(|best| weights.contains_key(&best.bare))
            .map(|best| best.tag)
            .collect();
        options.retain(|option| tags.contains(&option.tag) && weights.contains_key(&option.bare));
        // The example forms have different tags from the homograph. If the tag alone determines the
        // lemma, the adjacent words of those examples would give misleading evidence about the tag,
        // so only the wider topic is used.
        let shares_tag = options.len() > tags.len();
        let neighbourhood = if shares_tag {
            Neighbourhood::Collocations
        } else {
            Neighbourhood::Topic
        };
        (weights.len() > 1).then(|| ((weights.into_keys().collect(), neighbourhood), options))
    });
    competing_lemmas.collect()
}

/// p(lemma | form, tag), flattened by [`PRIOR_POWER`] and renormalized over `options`.
fn tempered(option: &LemmaOption, options: &[LemmaOption]) -> f32 {
    let flattened = |own: &LemmaOption| libm::powf(own.probability, PRIOR_POWER);
    let with_tag = options.iter().filter(|other| other.tag == option.tag);
    flattened(option) / with_tag.map(flattened).sum::<f32>()
}

/// Trains a softmax regression that predicts the lemma from the neighbouring words. The priors
/// account for each lemma's number of examples, so the weights learn only likelihood ratios.
fn learn_contexts(
    (lemmas, neighbourhood): &CompetingLemmas,
    first_sense: u32,
    concordance: &Concordance,
    stop: &StopFlag,
) -> Result<Vec<(Key, f32)>> {
    let (mut contexts, mut priors) = (Vec::new(), Vec::new());
    let mut counts = FxHashMap::<Key, u32>::default();
    for (member, lemma) in lemmas.iter().enumerate() {
        let sample = concordance.examples(lemma);
        priors.push(libm::logf(sample.len() as f32));
        for (forms, at) in sample {
            let mut features = Vec::new();
            neighbour_features(&forms, at, *neighbourhood, &mut features);
            for &feature in &features {
                *counts.entry(feature).or_default() += 1;
            }
            contexts.push((member, features));
        }
    }
    let examples = contexts.into_iter().map(|(answer, mut features)| {
        features.retain(|feature| counts[feature] >= MIN_FEATURE_COUNT);
        let of_member = |member: u16| {
            let sense = first_sense + u32::from(member);
            features
                .iter()
                .map(move |&feature| (member, sense_key(sense, feature)))
        };
        RankingExample {
            priors: priors.clone(),
            features: (1..lemmas.len() as u16).flat_map(of_member).collect(),
            answer,
            weight: 1.0,
        }
    });
    let mut weights = ranker::train(examples.collect(), SCHEDULE, stop)?;
    weights.retain(|(_, weight)| weight.abs() >= MIN_WEIGHT);
    Ok(weights)
}
