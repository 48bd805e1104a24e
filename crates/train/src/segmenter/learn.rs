//! Runs the segmentation rules over the gold text to collect training examples, and assembles the
//! segmenter.

use std::ops::Range;

use flexia_core::base::sentence::Sentence;
use flexia_core::segment::{
    BoundaryClassifier, CountTriple, KnownWords, RuleSet, Segmenter, Segments, folded_key,
    segment_with,
};
use flexia_core::store::Key;

use super::clitics;
use super::counts::FoldedCounts;
use super::gold::{GoldText, has_known_spacing};
use super::multiwords::{TokenAnalyses, add_context_examples};
use super::regression::BoundaryExamples;

const RULE_SET: RuleSet = RuleSet::Third;
/// The number of sentences that are joined into one text and assigned to one fold. Larger blocks
/// keep more of a document's words out of the other folds, but a small corpus then fills fewer
/// folds.
const BLOCK_SENTENCES: usize = 50;
/// If at least this many sentences have known spacing, only those are used as examples. Otherwise
/// the spacing of the rest is guessed, which gives more examples but less reliable ones.
const MIN_SENTENCES_WITH_SPACING: usize = 500;
/// Blocks are sampled to keep to about this many sentences. More take longer without improving
/// accuracy.
const MAX_SENTENCES: usize = 50_000;

/// Trains a segmenter on sentences in document order. `own` follows the model's conventions, and
/// `others` may not: where they split compounds differently, `own` takes precedence, and the
/// multiword tokens of `others` are ignored.
///
/// Spacing comes from `# text`, or failing that from `SpaceAfter`. Sentences with neither still
/// contribute counts of capitals and dots. `abbreviations` may be given with or without their dots.
pub fn train(
    own: &[&Sentence],
    others: &[&Sentence],
    abbreviations: &[String],
    words: &dyn KnownWords,
) -> Segmenter {
    let sentences = [own, others].concat();
    let counts = FoldedCounts::new(sentences.chunks(BLOCK_SENTENCES), abbreviations);
    let mut examples = collect_examples(&sentences, own.len(), &counts, words);
    let analyses = TokenAnalyses::count(own);
    let table = analyses.table();
    add_context_examples(own, &table, &mut examples);
    let clitics = clitics::learn(&analyses, words, &mut examples);
    Segmenter {
        rule_set: RULE_SET,
        weights: examples.fit(),
        usage: counts.into_index(&sentences),
        multiwords: table
            .keys()
            .map(|token| folded_key(token))
            .zip(0..)
            .collect(),
        expansions: table.values().collect(),
        clitics,
        pool: Default::default(),
    }
}

/// The first `own_sentences` are in the model's conventions.
fn collect_examples(
    sentences: &[&Sentence],
    own_sentences: usize,
    counts: &FoldedCounts,
    words: &dyn KnownWords,
) -> BoundaryExamples {
    let with_known_spacing = sentences
        .iter()
        .filter(|sentence| has_known_spacing(sentence))
        .count();
    let uses_all = with_known_spacing < MIN_SENTENCES_WITH_SPACING;
    let usable = if uses_all {
        sentences.len()
    } else {
        with_known_spacing
    };
    let stride = usable / MAX_SENTENCES + 1;

    let mut examples = BoundaryExamples::default();
    let mut segments = Segments::default();
    let blocks = sentences.chunks(BLOCK_SENTENCES).enumerate();
    for (block, sentences) in blocks.step_by(stride) {
        let mut gold = GoldText::default();
        let mut own_end = 0;
        for (index, sentence) in (block * BLOCK_SENTENCES..).zip(sentences) {
            if uses_all || has_known_spacing(sentence) {
                gold.push(sentence);
            }
            if index < own_sentences {
                own_end = gold.text.len();
            }
        }
        let mut oracle = BoundaryOracle {
            gold: &gold,
            own_end,
            block,
            counts,
            words,
            examples: &mut examples,
        };
        segment_with(&gold.text, &mut oracle, &mut segments);
    }
    examples
}

/// Answers the rules' boundary questions from the gold text of one block, and records each question
/// as a training example.
struct BoundaryOracle<'a> {
    gold: &'a GoldText,
    /// The text before this byte offset follows the model's conventions.
    own_end: usize,
    block: usize,
    counts: &'a FoldedCounts,
    words: &'a dyn KnownWords,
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

    fn cuts_compound(&mut self, mark: Range<usize>, prior: f32, features: &[Key]) -> bool {
        let is_boundary = self.gold.ends_token(mark.start) || self.gold.ends_token(mark.end);
        if mark.start < self.own_end {
            self.examples.push(is_boundary, prior, features);
        } else {
            self.examples.push_foreign(is_boundary, prior, features);
        }
        is_boundary
    }

    fn rule_set(&self) -> RuleSet {
        RULE_SET
    }

    fn known_words(&self) -> &dyn KnownWords {
        self.words
    }

    fn counts(&self, key: Key) -> CountTriple {
        self.counts.outside_fold_of(self.block, key)
    }
}
