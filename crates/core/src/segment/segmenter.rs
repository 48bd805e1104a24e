//! The segmenter as a model file holds it.

use std::ops::Range;
use std::sync::Arc;

use super::classifier::{BoundaryClassifier, RuleSet};
use super::clitics::CliticRules;
use super::known_words::KnownWords;
use super::segments::Segments;
use super::word_counts::CountTriple;
use super::word_pool::WordPool;
use super::{sentences, tokens};
use crate::base::Result;
use crate::store::format::sections::segmenter as section;
use crate::store::{Array, Index, Key, Reader, Stored, Strings, Writer};

#[derive(Clone)]
pub struct Segmenter {
    pub rule_set: RuleSet,
    /// Features to the bits of their weights.
    pub weights: Index,
    /// Words and stems to their packed [`CountTriple`].
    pub usage: Index,
    /// Multiword tokens to rows of `expansions`.
    pub multiwords: Index,
    /// The words of each multiword token, separated by tabs.
    pub expansions: Strings,
    /// Absent if the treebank shows no way to expand unseen tokens.
    pub clitics: Option<CliticRules>,
    /// Not in the file.
    pub pool: Arc<WordPool>,
}

impl Stored for Segmenter {
    fn save(&self, writer: &mut Writer, name: &str) {
        let path = |section| format!("{name}.{section}");
        self.weights.save(writer, &path(section::WEIGHTS));
        self.usage.save(writer, &path(section::USAGE));
        self.multiwords.save(writer, &path(section::MULTIWORDS));
        self.expansions.save(writer, &path(section::EXPANSIONS));
        if self.rule_set != RuleSet::First {
            Array::from(vec![RuleSet::Second as u32]).save(writer, &path(section::RULE_SET));
        }
        // The third rule set changes no feature of the second. So an earlier release, which ignores
        // this section, can still use the weights.
        if self.rule_set == RuleSet::Third {
            Array::from(vec![self.rule_set as u32]).save(writer, &path(section::ADDED_RULES));
        }
        if let Some(clitics) = &self.clitics {
            clitics.save(writer, name);
        }
    }

    fn load(reader: &Reader, name: &str) -> Result<Self> {
        let path = |section| format!("{name}.{section}");
        let mut rule_set = RuleSet::First;
        for (section, stored) in [
            (path(section::RULE_SET), RuleSet::Second),
            (path(section::ADDED_RULES), RuleSet::Third),
        ] {
            if reader.has(&section) {
                let number = Array::<u32>::load(reader, &section)?;
                reader.require(&section, *number == [stored as u32])?;
                rule_set = stored;
            }
        }
        let has_clitics = reader.has(&path(section::AFFIXES));
        Ok(Self {
            rule_set,
            weights: Stored::load(reader, &path(section::WEIGHTS))?,
            usage: Stored::load(reader, &path(section::USAGE))?,
            multiwords: Stored::load(reader, &path(section::MULTIWORDS))?,
            expansions: Stored::load(reader, &path(section::EXPANSIONS))?,
            clitics: has_clitics
                .then(|| Stored::load(reader, name))
                .transpose()?,
            pool: Arc::default(),
        })
    }
}

impl Segmenter {
    /// Cuts one part of a paragraph into tokens and sentences.
    pub fn segment(&self, text: &str, words: &dyn KnownWords, segments: &mut Segments) {
        segment_with(text, &mut self.classifier(words), segments);
    }

    /// Cuts a text that is known to be one sentence, or none, into tokens.
    pub fn tokenize(&self, sentence: &str, words: &dyn KnownWords, segments: &mut Segments) {
        tokens::split(sentence, &mut self.classifier(words), segments);
        segments.make_one_sentence();
    }

    pub(super) fn log_odds(&self, prior: f32, features: &[Key]) -> f32 {
        let weights = features
            .iter()
            .filter_map(|&feature| self.weights.get(feature));
        prior + weights.map(f32::from_bits).sum::<f32>()
    }

    pub(super) fn classifier<'a>(&'a self, words: &'a dyn KnownWords) -> impl BoundaryClassifier {
        LogisticClassifier {
            segmenter: self,
            words,
            last_cut: None,
        }
    }
}

/// Cuts a text into tokens and sentences at those of the rules' boundaries that a classifier
/// accepts.
pub fn segment_with(text: &str, classifier: &mut impl BoundaryClassifier, segments: &mut Segments) {
    tokens::split(text, classifier, segments);
    sentences::split(text, classifier, segments);
}

/// Accepts a boundary whose prior and weights add up to better than even odds.
struct LogisticClassifier<'a> {
    segmenter: &'a Segmenter,
    words: &'a dyn KnownWords,
    /// Where the last compound's mark starts, and whether it was cut there.
    last_cut: Option<(usize, bool)>,
}

impl BoundaryClassifier for LogisticClassifier<'_> {
    fn ends_token(&mut self, _: usize, prior: f32, features: &[Key]) -> bool {
        self.segmenter.log_odds(prior, features) > 0.0
    }

    fn ends_sentence(&mut self, _: usize, prior: f32, features: &[Key]) -> bool {
        self.segmenter.log_odds(prior, features) > 0.0
    }

    fn cuts_compound(&mut self, mark: Range<usize>, prior: f32, features: &[Key]) -> bool {
        let is_cut = self.ends_token(mark.start, prior, features);
        self.last_cut = Some((mark.start, is_cut));
        is_cut
    }

    fn known_cut(&self, mark: usize) -> Option<bool> {
        let (_, is_cut) = self.last_cut.filter(|&(last, _)| last == mark)?;
        Some(is_cut)
    }

    fn rule_set(&self) -> RuleSet {
        self.segmenter.rule_set
    }

    fn known_words(&self) -> &dyn KnownWords {
        self.words
    }

    fn counts(&self, key: Key) -> CountTriple {
        let packed = self.segmenter.usage.get(key);
        packed.map(CountTriple::unpack).unwrap_or_default()
    }
}
