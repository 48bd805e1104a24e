//! Trains the ranker that chooses a word's lexeme and then the spelling of its lemma.

use flexia_core::base::Result;
use flexia_core::base::numbering::Numbering;
use flexia_core::dictionary::Dictionary;
use flexia_core::lemma::{LemmaQuery, LemmaScratch, Lemmatizer, Ranking, listing_features};
use flexia_core::lexicon::{Lexicon, WordType, word_key};
use flexia_core::store::Key;
use rayon::prelude::*;

use super::counts::Fold;
use super::ranker::{self, RankerSchedule, RankingExample};
use super::stop::StopFlag;
use super::text::{LabelledToken, Labels, TrainingText};

/// More epochs or a higher rate fit the training lemmas better but generalize worse to new words.
/// Tuned on dev files and by cross-validation.
const SCHEDULE: RankerSchedule = RankerSchedule {
    epochs: 6,
    learning_rate: 0.25,
};
/// The weight of a pseudo-labelled example, relative to a gold one. A higher weight covers more
/// words but follows the gold conventions less closely. Tuned on dev files and by cross-validation.
const PSEUDO_LABEL_WEIGHT: f32 = 0.1;
/// Dictionary dropout turns rare dictionary words into extra examples of unknown words. These are
/// the weight of such an example, and the maximum corpus frequency of its lemma. Higher values give
/// more examples, which resemble real unknown words less. Checked on GICRYA, but not tuned.
const DROPOUT_WEIGHT: f32 = 0.3;
const MAX_DROPOUT_LEMMA_COUNT: u32 = 3;
/// More silver examples than this would outweigh the gold ones.
const MAX_SILVER_EXAMPLES: usize = 40_000;
/// Smaller weights are dropped, which makes the model smaller at a slight cost in accuracy.
const MIN_WEIGHT: f32 = 0.02;

pub(super) fn train(text: &TrainingText, folds: &[Fold], stop: &StopFlag) -> Result<Lemmatizer> {
    let mut cases = Numbering::default();
    // Silver lemmas come from a tagger, often from an earlier version of this ranker, so training
    // on them would reinforce its errors.
    for sequence in &text.sequences {
        for token in text.tokens(sequence).iter().filter(|token| token.lemma > 0) {
            let labels = match sequence.labels {
                Labels::Silver if token.has_annotated_lemma => Labels::Pseudo,
                Labels::Silver => continue,
                labels => labels,
            };
            let LabelledToken {
                form,
                place,
                tag,
                lemma,
                ..
            } = *token;
            cases.number(&(sequence.fold, labels, form, place, tag, lemma));
        }
    }
    // In a tied model, the dictionary has confirmed the silver lemmas of its words. Those of rare
    // words can therefore stand in for unknown words.
    for (fold, token) in rare_silver_words(text).filter(|_| folds[0].lexicon.is_tied()) {
        let LabelledToken {
            form,
            place,
            tag,
            lemma,
            ..
        } = *token;
        cases.number(&(fold, Labels::Silver, form, place, tag, lemma));
    }
    let examples = cases.par_iter().filter(|_| !stop.is_set()).map_init(
        <(WordType, LemmaScratch)>::default,
        |(word, scratch), &(fold, labels, form, place, tag, lemma)| {
            let lexicon = &folds[fold].lexicon;
            let (form, lemma) = (&text.forms[form as usize], &text.lemmas[lemma as usize]);
            lexicon.look_up(form, place, word);
            let [lexeme, spelling] = match labels {
                Labels::Silver => [None, None],
                _ => examples(LemmaQuery { lexicon, word, tag }, lemma, labels, scratch),
            };
            let bare = lexicon.bare_lemma(lemma);
            let guess = can_simulate_unknown_word(lexicon, word, &bare).then(|| {
                lexicon.look_up_with(form, place, Dictionary::guess, word);
                guessing_example(LemmaQuery { lexicon, word, tag }, &bare, scratch)
            });
            [lexeme, spelling, guess.flatten()]
        },
    );
    let examples: Vec<_> = examples.flatten_iter().flatten_iter().collect();
    stop.check()?;
    let weights = ranker::train(examples, SCHEDULE, stop)?.into_iter();
    let kept = weights.filter(|(_, weight)| weight.abs() > MIN_WEIGHT);
    Ok(Lemmatizer {
        weights: kept.map(|(key, weight)| (key, weight.to_bits())).collect(),
    })
}

/// A sample of the silver words whose lemma occurs only once, each with its fold.
fn rare_silver_words(text: &TrainingText) -> impl Iterator<Item = (usize, &LabelledToken)> {
    let mut counts = vec![0_u32; text.lemmas.len()];
    for token in &text.tokens {
        counts[token.lemma as usize] += 1;
    }
    let silver = text
        .sequences
        .iter()
        .filter(|own| own.labels == Labels::Silver);
    let words = silver.flat_map(|own| text.tokens(own).iter().map(|token| (own.fold, token)));
    let rare = words.filter(|(_, token)| {
        token.lemma > 0 && !token.has_annotated_lemma && counts[token.lemma as usize] == 1
    });
    let rare: Vec<_> = rare.collect();
    let step = rare.len().div_ceil(MAX_SILVER_EXAMPLES).max(1);
    rare.into_iter().step_by(step)
}

/// Returns one example for choosing the lexeme and one for choosing its spelling. Spelling is
/// learned only from gold words.
fn examples(
    query: LemmaQuery,
    lemma: &str,
    labels: Labels,
    scratch: &mut LemmaScratch,
) -> [Option<RankingExample<Key>>; 2] {
    if query.corpus_lemma().is_some() {
        return [None, None];
    }
    let LemmaScratch {
        candidates,
        spellings,
    } = scratch;
    let bare = query.lexicon.bare_lemma(lemma);
    candidates.gather(query);
    if labels != Labels::Gold {
        return [
            example(&candidates.ranking, &bare, PSEUDO_LABEL_WEIGHT),
            None,
        ];
    }
    let spelling = candidates.ranking.find(&bare).and_then(|winner| {
        spellings.gather(query, candidates, winner);
        example(&spellings.ranking, lemma, 1.0)
    });
    [example(&candidates.ranking, &bare, 1.0), spelling]
}

/// Whether a dictionary word is rare enough to serve as an example of an unknown word.
fn can_simulate_unknown_word(lexicon: &Lexicon, word: &WordType, bare: &str) -> bool {
    let uses = lexicon.corpus.lemmas.get(word_key(bare)).iter();
    word.count == 0
        && word.is_in_dictionary()
        && uses.map(|seen| seen.count).sum::<u32>() <= MAX_DROPOUT_LEMMA_COUNT
}

/// Dictionary dropout: an example of choosing among guessed lemmas, for a word that was looked up
/// as if the dictionary did not have it.
fn guessing_example(
    query: LemmaQuery,
    bare: &str,
    scratch: &mut LemmaScratch,
) -> Option<RankingExample<Key>> {
    scratch.candidates.gather(query);
    let ranking = &mut scratch.candidates.ranking;
    // These features would leak the answer, because the lemma really is in the dictionary.
    let leaking: Vec<_> = listing_features().collect();
    ranking
        .features
        .retain(|(_, feature)| !leaking.contains(feature));
    example(ranking, bare, DROPOUT_WEIGHT)
}

/// Returns `None` if there is only one choice, or if the answer is not among the choices.
fn example(ranking: &Ranking, answer: &str, weight: f32) -> Option<RankingExample<Key>> {
    let answer = ranking.find(answer)?;
    (2..1 << 16)
        .contains(&ranking.len())
        .then(|| RankingExample {
            priors: (0..ranking.len())
                .map(|choice| ranking.prior(choice))
                .collect(),
            features: ranking
                .features
                .iter()
                .map(|&(choice, key)| (choice as u16, key))
                .collect(),
            answer,
            weight,
        })
}
