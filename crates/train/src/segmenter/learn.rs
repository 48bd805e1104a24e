//! Running the rules over the gold text to collect examples, and putting the segmenter together.

use std::ops::Range;

use flexia_core::base::sentence::Sentence;
use flexia_core::segment::{
    BoundaryClassifier, CountTriple, IsWord, RuleSet, Segmenter, Segments, folded_key, segment_with,
};
use flexia_core::store::Key;

use super::clitics;
use super::counts::FoldedCounts;
use super::gold::{GoldText, has_known_spacing};
use super::multiwords::{TokenAnalyses, add_context_examples};
use super::regression::BoundaryExamples;

const RULE_SET: RuleSet = RuleSet::Second;
/// The sentences that are joined into one text and fall in one fold. More keeps a document's words
/// out of the other folds, and leaves a small corpus fewer folds.
const BLOCK_SENTENCES: usize = 50;
/// With this many sentences whose spacing is known, no spacing is made up for the others. It trades
/// the number of examples against their truth.
const ENOUGH_KNOWN_SPACING: usize = 500;
/// Blocks are skipped to keep to about this many sentences, beyond which they add time and no
/// accuracy.
const MAX_SENTENCES: usize = 50_000;

/// Learns from sentences in their order of reading. Spacing comes from `# text`, or else from
/// `SpaceAfter`. Sentences with neither tell which words take capitals and dots. `abbreviations`
/// may lack their dots. Where `others` cut compounds otherwise than `own`, they give way, and their
/// multiword tokens are not learned.
pub fn train(
    own: &[&Sentence],
    others: &[&Sentence],
    abbreviations: &[String],
    is_word: IsWord,
) -> Segmenter {
    let sentences = [own, others].concat();
    let counts = FoldedCounts::new(sentences.chunks(BLOCK_SENTENCES), abbreviations);
    let mut examples = collect_examples(&sentences, own.len(), &counts, is_word);
    let analyses = TokenAnalyses::count(own);
    let table = analyses.table();
    add_context_examples(own, &table, &mut examples);
    let clitics = clitics::learn(&analyses, is_word, &mut examples);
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
    /// The bytes of the text that are in the model's conventions.
    own_end: usize,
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

    fn is_word(&self, form: &str) -> bool {
        (self.is_word)(form)
    }

    fn counts(&self, key: Key) -> CountTriple {
        self.counts.outside_fold_of(self.block, key)
    }
}
