//! Running the rules over the gold text to collect examples, and putting the segmenter together.

use super::counts::FoldedCounts;
use super::gold::{GoldText, has_known_spacing};
use super::multiwords::commonest_expansions;
use super::regression::BoundaryExamples;
use crate::base::sentence::Sentence;
use crate::segment::{
    BoundaryClassifier, CountTriple, IsWord, Segmenter, Segments, multiword_key, segment_with,
};
use crate::store::Key;

/// The sentences that are joined into one text and fall in one fold. More keeps a document's words
/// out of the other folds, and leaves a small corpus fewer folds.
const BLOCK_SENTENCES: usize = 50;
/// With this many sentences whose spacing is known, no spacing is made up for the others. It trades
/// the number of examples against their truth.
const ENOUGH_KNOWN_SPACING: usize = 500;
/// Blocks are skipped to keep to about this many sentences, beyond which they add time and no
/// accuracy.
const MOST_SENTENCES: usize = 50_000;

/// Learns from sentences in their order of reading. Spacing comes from `# text`, or else from
/// `SpaceAfter`. Sentences with neither tell which words take capitals and dots. `abbreviations`
/// may lack their dots.
pub(crate) fn train(
    sentences: &[&Sentence],
    abbreviations: &[String],
    is_word: IsWord,
) -> Segmenter {
    let counts = FoldedCounts::new(sentences.chunks(BLOCK_SENTENCES), abbreviations);
    let examples = collect_examples(sentences, &counts, is_word);
    let expansions = commonest_expansions(sentences);
    let multiword_keys = expansions.keys().map(|token| multiword_key(token));
    Segmenter {
        weights: examples.fit(),
        usage: counts.into_index(sentences),
        multiwords: multiword_keys.zip(0..).collect(),
        expansions: expansions.values().collect(),
    }
}

fn collect_examples(
    sentences: &[&Sentence],
    counts: &FoldedCounts,
    is_word: IsWord,
) -> BoundaryExamples {
    let with_known_spacing = sentences
        .iter()
        .filter(|sentence| has_known_spacing(sentence))
        .count();
    let uses_all = with_known_spacing < ENOUGH_KNOWN_SPACING;
    let usable = if uses_all {
        sentences.len()
    } else {
        with_known_spacing
    };
    let stride = usable / MOST_SENTENCES + 1;

    let mut examples = BoundaryExamples::default();
    let mut segments = Segments::default();
    let blocks = sentences.chunks(BLOCK_SENTENCES).enumerate();
    for (block, sentences) in blocks.step_by(stride) {
        let mut gold = GoldText::default();
        for sentence in sentences {
            if uses_all || has_known_spacing(sentence) {
                gold.push(sentence);
            }
        }
        let mut oracle = BoundaryOracle {
            gold: &gold,
            block,
            counts,
            is_word,
            examples: &mut examples,
        };
        segment_with(&gold.text, &mut oracle, &mut segments);
    }
    examples
}

/// Answers the rules from the gold text of one block, and notes each question as an example.
struct BoundaryOracle<'a> {
    gold: &'a GoldText,
    block: usize,
    counts: &'a FoldedCounts,
    is_word: IsWord<'a>,
    examples: &'a mut BoundaryExamples,
}

impl BoundaryClassifier for BoundaryOracle<'_> {
    fn ends_token(&mut self, at: usize, prior: f32, features: &[Key]) -> bool {
        let is_boundary = self.gold.ends_token(at);
        self.examples.push(is_boundary, prior, features);
        is_boundary
    }

    fn ends_sentence(&mut self, at: usize, prior: f32, features: &[Key]) -> bool {
        let is_boundary = self.gold.ends_sentence(at);
        self.examples.push(is_boundary, prior, features);
        is_boundary
    }

    fn is_word(&self, form: &str) -> bool {
        (self.is_word)(form)
    }

    fn counts(&self, key: Key) -> CountTriple {
        self.counts.outside_fold_of(self.block, key)
    }
}
