//! The scores of a word's parses, from the model's counts or from the tagger's readings.
//!
//! Both are in the treebank's tags. Each count or probability is shared among the parses by Bayes'
//! rule, with the model's tag map as p(treebank tag | dictionary tag).

use flexia_core::base::tag::TagId;
use flexia_core::lexicon::{Attestation, word_key};

use super::analysis::{self, Analysis, Method};
use super::vocabulary::Vocabulary;

/// The prior scores of a word count as this many occurrences in the corpus.
const PRIOR_COUNT: f64 = 4.0;
/// The factor for the prior score of a nominative. Callers take the first parse of a dictionary form
/// to be that form, so a few occurrences as an accusative should not displace it.
const NOMINATIVE: f64 = 4.0;
/// In a sentence, the scores out of context keep this weight. They order the parses that the tagger
/// rules out.
const CONTEXT_FREE_WEIGHT: f64 = 0.001;
/// The factor for a parse whose normal form is not the treebank's lemma.
const OTHER_LEMMA: f64 = 0.02;
/// If the tag map gives no parse this likelihood, each parse gets it, multiplied by `MISMATCH` for
/// another part of speech and for each feature with another value.
const UNMAPPED: f64 = 0.01;
const MISMATCH: f64 = 0.02;

/// A reading in the treebank's terms, with its count or probability.
pub struct Evidence<Lemma> {
    pub tag: TagId,
    /// It is empty if it does not tell the word's lexemes apart.
    pub lemma: Lemma,
    pub weight: f64,
}

/// Turns prior scores into probabilities, given how the corpus tags a lower-case word, and sorts.
pub fn rank_by_corpus(vocabulary: &Vocabulary, lower: &str, analyses: &mut [Analysis]) {
    for group in analyses.chunk_by_mut(Analysis::shares_source) {
        favour_nominative(vocabulary, group);
    }
    analysis::normalize(analyses);
    if analyses.len() < 2 {
        return;
    }
    let corpus = &vocabulary.model.lexicon().corpus;
    let mut seen = corpus.words.get(word_key(lower));
    if seen.is_empty() && lower.contains('ё') {
        seen = corpus.words.get(word_key(&lower.replace('ё', "е")));
    }
    let evidence = seen.iter().map(|seen| Evidence {
        tag: seen.tag,
        lemma: match seen.lemma {
            Attestation::BARE => "",
            row => corpus.spellings.get(row as usize),
        },
        weight: seen.count.into(),
    });
    update(vocabulary, analyses, PRIOR_COUNT, evidence);
}

/// Favours a nominative if it is the first tag of a dictionary word's cell. The cell's total score
/// stays the same.
fn favour_nominative(vocabulary: &Vocabulary, cell: &mut [Analysis]) {
    let is_listed = matches!(cell[0].source.method, Method::Listed { .. });
    if is_listed && vocabulary.tags.get(cell[0].tag).is_nominative {
        let total: f64 = cell.iter().map(|own| own.score).sum();
        cell[0].score *= NOMINATIVE;
        analysis::normalize(cell);
        cell.iter_mut().for_each(|own| own.score *= total);
    }
}

/// Rescores and sorts the parses of a word by the tagger's readings of it.
pub fn rank_in_context(
    vocabulary: &Vocabulary,
    readings: Vec<Evidence<String>>,
    analyses: &mut [Analysis],
) {
    analysis::normalize(analyses);
    // The readings already reflect the word's frequencies, which should not count twice in full.
    let soften = |analysis: &mut Analysis| analysis.score = analysis.score.sqrt();
    analyses.iter_mut().for_each(soften);
    analysis::normalize(analyses);
    update(vocabulary, analyses, CONTEXT_FREE_WEIGHT, readings);
}

fn update<Lemma: AsRef<str>>(
    vocabulary: &Vocabulary,
    analyses: &mut [Analysis],
    prior_weight: f64,
    evidence: impl IntoIterator<Item = Evidence<Lemma>>,
) {
    // For each parse, its new score and its likelihood under the current piece of evidence.
    let mut scores = Vec::from_iter(analyses.iter().map(|own| (own.score * prior_weight, 0.0)));
    for Evidence { tag, lemma, weight } in evidence {
        let mut is_mapped = false;
        for (analysis, (_, share)) in analyses.iter().zip(&mut scores) {
            *share = mapped_likelihood(vocabulary, analysis.tag, tag);
            is_mapped |= *share >= UNMAPPED;
        }
        let mut total = 0.0;
        for (analysis, (_, share)) in analyses.iter().zip(&mut scores) {
            if !is_mapped {
                *share += UNMAPPED * similarity(vocabulary, analysis.tag, tag);
            }
            *share *= analysis.score;
            if *share > 0.0 && !is_same_word(lemma.as_ref(), &analysis.source.normal_form) {
                *share *= OTHER_LEMMA;
            }
            total += *share;
        }
        for (score, share) in scores.iter_mut().filter(|_| total > 0.0) {
            *score += weight * *share / total;
        }
    }
    for (analysis, (score, _)) in analyses.iter_mut().zip(scores) {
        analysis.score = score;
    }
    analysis::normalize(analyses);
    analysis::sort(analyses);
}

/// The probability that the treebank writes `seen` for a word that has this tag in OpenCorpora.
fn mapped_likelihood(vocabulary: &Vocabulary, tag: u32, seen: TagId) -> f64 {
    let lexicon = vocabulary.model.lexicon();
    match vocabulary.tags.get(tag).upos.as_slice() {
        [] => lexicon.corpus.mapped_probability(tag, seen).into(),
        upos => upos.contains(&lexicon.tags[seen].upos).into(),
    }
}

/// How well a tag's conversion to UD fits a treebank's tag, from 0 to 1.
fn similarity(vocabulary: &Vocabulary, tag: u32, seen: TagId) -> f64 {
    let (tags, dictionary) = (&vocabulary.model.lexicon().tags, &vocabulary.dictionary);
    let packed = dictionary.packed_features(tag).iter();
    let mismatches = packed
        .zip(dictionary.readings(tag))
        .map(|(own, (upos, _))| {
            usize::from(upos != tags[seen].upos) + own.differing_values(tags.packed_features(seen))
        });
    MISMATCH.powi(mismatches.min().unwrap_or(1) as i32)
}

/// Whether a treebank's lemma is this normal form, regardless of capitals and the dots of `ё`.
fn is_same_word(lemma: &str, normal_form: &str) -> bool {
    let fold = |letter| match letter {
        'ё' | 'Ё' => 'е',
        'а'..='я' => letter,
        _ => char::to_lowercase(letter).next().unwrap_or(letter),
    };
    lemma.len() == normal_form.len() && lemma.chars().map(fold).eq(normal_form.chars().map(fold))
}
