//! Learns to disambiguate homographs by the method of monosemous relatives: the unambiguous forms
//! of a lemma in plain text show which words tend to occur near that lemma.

use std::collections::BTreeMap;

use flexia_core::base::Result;
use flexia_core::base::numbering::Numbering;
use flexia_core::base::tag::TagId;
use flexia_core::lemma::{
    HomographReading, Homographs, Neighbourhood, neighbour_features, sense_key,
};
use flexia_core::lexicon::{Lexicon, Place, WordType};
use flexia_core::model::{Model, form_key};
use flexia_core::store::Key;
use flexia_core::tagger::{CandidateStage, LemmaStage, Options};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::PlainText;
use crate::ranker::{self, RankerSchedule, RankingExample};
use crate::stop::StopFlag;

// Looser limits cover more words, but make the model larger and slower. These values were checked
// together on GICRYA, but not tuned.
/// The minimum count of a homograph in the text, and the minimum and maximum numbers of unambiguous
/// examples for each of its lemmas.
const MIN_OCCURRENCES: u32 = 3;
const MIN_EXAMPLES: usize = 12;
const MAX_EXAMPLES: usize = 2000;
/// A lemma competes for a form only if it has at least this share of the form's probability.
const MIN_COMPETITOR_SHARE: f32 = 0.004;
/// A form is an unambiguous example of a lemma if that lemma has at least this share of its
/// expected count.
const UNAMBIGUOUS_SHARE: f32 = 0.97;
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

/// The unambiguous occurrences of each bare lemma, as a sentence index and a position in that
/// sentence.
type Concordance = FxHashMap<String, Vec<(u32, u32)>>;

/// Returns `None` if no homograph is frequent enough in the text.
pub(crate) fn learn_homographs(
    model: &Model,
    text: &PlainText,
    max_weights: usize,
    stop: &StopFlag,
) -> Result<Option<Homographs>> {
    let occurrences = unambiguous_occurrences(model.lexicon(), text);
    let mut candidates = CandidateStage::new(model, &Options::default());
    let mut lemmas = LemmaStage::new(model);
    let mut groups = Numbering::<CompetingLemmas>::default();
    let mut first_senses = vec![0];
    let mut spellings = Numbering::<String>::default();
    let mut readings = Vec::new();
    for (form, place) in common_words(text) {
        stop.check()?;
        candidates.look_up_in_places(&[form], [place]);
        let options = lemma_options(model.lexicon(), form, &mut candidates, &mut lemmas);
        let mut row = Vec::new();
        for (competitors, options) in competing_lemmas(model.lexicon(), options, &occurrences) {
            let group = groups.number(&competitors) as usize;
            if group + 1 == first_senses.len() {
                first_senses.push(first_senses[group] + competitors.0.len() as u32);
            }
            row.extend(options.iter().map(|option| {
                let member = competitors.0.partition_point(|bare| *bare < option.bare) as u32;
                HomographReading {
                    tag: option.tag,
                    lemma: spellings.number(&option.lemma),
                    sense: if member == 0 {
                        0
                    } else {
                        first_senses[group] + member
                    },
                    probability: tempered(option, &options),
                }
            }));
        }
        if !row.is_empty() {
            readings.push((form_key(form, place), row));
        }
    }
    let learned = groups
        .par_iter()
        .zip(&first_senses)
        .map(|(competitors, &first_sense)| {
            learn_contexts(competitors, first_sense, text, &occurrences, stop)
        });
    let mut weights = learned.collect::<Result<Vec<_>>>()?.concat();
    weights.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
    weights.truncate(max_weights);
    Ok((!readings.is_empty()).then(|| Homographs {
        readings: readings.into_iter().collect(),
        lemmas: spellings.iter().collect(),
        weights: weights
            .into_iter()
            .map(|(key, weight)| (key, weight.to_bits()))
            .collect(),
    }))
}

fn common_words(text: &PlainText) -> impl Iterator<Item = (&str, Place)> {
    let common = text
        .word_types()
        .into_iter()
        .filter(|&(_, count)| count >= MIN_OCCURRENCES);
    common.map(|((form, place), _)| (text.form(form), place))
}

fn unambiguous_occurrences(lexicon: &Lexicon, text: &PlainText) -> Concordance {
    let lemmas = text
        .forms
        .par_iter()
        .map_init(WordType::default, |word, form| {
            lexicon.look_up(form, Place::Start, word);
            unambiguous_lemma(lexicon, word)
        });
    let lemmas: Vec<_> = lemmas.collect();
    let mut occurrences = FxHashMap::<&str, Vec<_>>::default();
    for (sentence, words) in (0..).zip(&text.sentences) {
        for (at, &(form, _)) in (0..).zip(&text.words[words.clone()]) {
            if let Some(lemma) = &lemmas[form as usize] {
                occurrences.entry(lemma).or_default().push((sentence, at));
            }
        }
    }
    let common = occurrences
        .into_iter()
        .filter(|(_, own)| own.len() >= MIN_EXAMPLES);
    common.map(|(lemma, own)| (lemma.to_owned(), own)).collect()
}

/// The bare lemma of a dictionary word, if the lexeme frequencies make it almost certain.
fn unambiguous_lemma(lexicon: &Lexicon, word: &WordType) -> Option<String> {
    let (dictionary, text) = (lexicon.dictionary.as_ref()?, lexicon.text.as_ref()?);
    let mut counts = BTreeMap::<_, f32>::new();
    for entry in word.entries.iter().filter(|_| word.is_in_dictionary()) {
        *counts
            .entry(lexicon.bare_lemma(word.entries.lemma(entry)))
            .or_default() += text.expected_count(dictionary, (&word.entries, entry), |_| 1.0);
    }
    let threshold = UNAMBIGUOUS_SHARE * counts.values().sum::<f32>();
    counts
        .into_iter()
        .find(|&(_, count)| count >= threshold)
        .map(|(lemma, _)| lemma)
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
    occurrences: &Concordance,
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
        weights.retain(|bare, weight| *weight >= threshold && occurrences.contains_key(bare));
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
    text: &PlainText,
    occurrences: &Concordance,
    stop: &StopFlag,
) -> Result<Vec<(Key, f32)>> {
    let (mut contexts, mut priors) = (Vec::new(), Vec::new());
    let mut counts = FxHashMap::<Key, u32>::default();
    for (member, lemma) in lemmas.iter().enumerate() {
        let all = &occurrences[lemma];
        let sample = all.iter().step_by(all.len().div_ceil(MAX_EXAMPLES));
        priors.push(libm::logf(sample.len() as f32));
        for &(sentence, at) in sample {
            let words = &text.words[text.sentences[sentence as usize].clone()];
            let forms: Vec<_> = words.iter().map(|&(form, _)| text.form(form)).collect();
            let mut features = Vec::new();
            neighbour_features(&forms, at as usize, *neighbourhood, &mut features);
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
