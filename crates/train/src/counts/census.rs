//! Builds the corpus counts of a model, from the whole text or from all but one fold.

use std::collections::BTreeMap;

use flexia_core::base::Result;
use flexia_core::base::orthography::{Orthography, Shape, TokenKind};
use flexia_core::base::tag::{EMPTY, Tag, TagId};
use flexia_core::dictionary::Dictionary;
use flexia_core::lexicon::{CorpusCounts, CorpusSummary, Edits, TagSet};
use flexia_core::store::{Json, Strings};

use super::edit_rules;
use super::observation::{MAX_RARE_WORD_COUNT, Observation, Observer};
use super::tag_map::TagMapLearner;
use super::word_tables::{MIN_IMPORTANCE, WordTables};
use crate::cells::Conventions;
use crate::stop::StopFlag;
use crate::text::TrainingText;

/// The minimum count of the emoji that serves as a placeholder for unseen ones.
const MIN_EMOJI_COUNT: u32 = 5;

/// The observations of a text. Collecting them once makes it cheap to build the counts that exclude
/// any one fold.
pub(crate) struct Census<'a> {
    dictionary: Option<&'a Dictionary>,
    orthography: Orthography,
    observations: Vec<Observation>,
    summary: CorpusSummary,
    spellings: Strings,
    rules: Strings,
    tag_map: TagMapLearner,
    /// The pruning threshold: the minimum importance of an entry that does not occur in gold.
    min_importance: u32,
}

impl<'a> Census<'a> {
    /// Collects the observations. Also adds to the text's tagset the unseen tags that are derived
    /// from dictionary tags.
    pub fn take(
        text: &mut TrainingText,
        dictionary: Option<&'a Dictionary>,
        conventions: Option<&Conventions>,
        tag_counts: &[u32],
        stop: &StopFlag,
    ) -> Result<Self> {
        let mut observer = Observer::new(text, dictionary, conventions.is_some());
        let observations = observer.observe_all(text, stop)?;
        let mut summary = CorpusSummary {
            stand_ins: placeholders(&observations),
            ..observer.summary
        };
        let uses_ud_tags = text.tags.iter().any(|tag| tag.upos == "PUNCT");
        if uses_ud_tags && summary.stand_in(TokenKind::Emoji).is_none() {
            summary.emoji = Some(text.tags.number(&Tag::new("SYM", EMPTY, EMPTY)));
        }
        let tag_map = match dictionary {
            Some(dictionary) => TagMapLearner::new(
                dictionary,
                conventions,
                &observations,
                &mut text.tags,
                tag_counts,
            ),
            None => TagMapLearner::default(),
        };
        Ok(Self {
            dictionary,
            orthography: text.orthography.clone(),
            observations,
            summary,
            spellings: observer.spellings.iter().collect(),
            rules: observer.rules.iter().collect(),
            tag_map,
            min_importance: MIN_IMPORTANCE,
        })
    }

    /// The tags of rare words, which are the tags that an unknown word may have.
    pub fn open_tags(&self) -> Vec<TagId> {
        let is_rare = |word: &&[Observation]| {
            word.iter().map(|seen| seen.count(None)).sum::<u32>() <= MAX_RARE_WORD_COUNT
        };
        let words = self.observations.chunk_by(|a, b| a.lower == b.lower);
        let mut tags: Vec<_> = words
            .filter(is_rare)
            .flatten()
            .map(|seen| seen.tag)
            .collect();
        if tags.is_empty() {
            tags.extend(self.observations.iter().map(|seen| seen.tag));
        }
        tags.sort_unstable();
        tags.dedup();
        tags
    }

    /// Raises the pruning threshold until the counts fit in `bytes`, or until only gold entries are
    /// left.
    pub fn prune_to(&mut self, bytes: usize, tags: &TagSet, stop: &StopFlag) -> Result<()> {
        if bytes == usize::MAX {
            return Ok(());
        }
        let counted = counted(&self.observations, None);
        let size = |min_importance| self.word_tables(&counted, tags, min_importance).size();
        let bytes = bytes.max(size(u32::MAX));
        let mut min_importance = MIN_IMPORTANCE;
        while size(min_importance) > bytes {
            stop.check()?;
            min_importance = min_importance.saturating_add(min_importance.div_ceil(3));
        }
        self.min_importance = min_importance;
        Ok(())
    }

    fn word_tables(
        &self,
        counted: &[(&Observation, u32)],
        tags: &TagSet,
        min_importance: u32,
    ) -> WordTables {
        WordTables::count(
            counted,
            tags,
            &self.orthography,
            &self.spellings,
            min_importance,
        )
    }

    pub fn compile(&self, tags: &TagSet, excluded_fold: Option<usize>) -> CorpusCounts {
        let counted = counted(&self.observations, excluded_fold);
        let mut tag_counts = vec![0; tags.len()];
        for (seen, count) in &counted {
            tag_counts[seen.tag.index()] += count;
        }
        let WordTables {
            words,
            lemmas,
            stems,
            spellings,
            singletons,
        } = self.word_tables(&counted, tags, self.min_importance);
        let all = || counted.iter().map(|&(seen, _)| seen);
        let is_tied = self.summary.is_tied;
        let annotated = all().filter(|seen| {
            if is_tied {
                seen.is_gold()
            } else {
                !seen.is_silver()
            }
        });
        CorpusCounts {
            summary: Json(CorpusSummary {
                words: tag_counts.iter().copied().map(u64::from).sum(),
                singletons,
                ..self.summary.clone()
            }),
            words,
            lemmas,
            spellings,
            stems,
            tag_map: self.tag_map.estimate(
                |at| self.observations[at].count(excluded_fold) > 0,
                &tag_counts,
            ),
            tag_counts: tag_counts.into(),
            edits: Edits {
                rules: self.rules.clone(),
                by_suffix: edit_rules::by_suffix(all(), tags, &self.orthography),
                disputed: edit_rules::disputed(annotated, tags, self.dictionary),
            },
            plain_lemmas: None,
        }
    }
}

/// The observations that occur outside the given fold, with their counts outside it.
fn counted(observations: &[Observation], excluded_fold: Option<usize>) -> Vec<(&Observation, u32)> {
    let counted = observations
        .iter()
        .map(|seen| (seen, seen.count(excluded_fold)));
    counted.filter(|&(_, count)| count > 0).collect()
}

/// The most frequent token of each kind other than words, numbers and symbols. It serves as a
/// placeholder for unseen tokens of the same kind.
fn placeholders(observations: &[Observation]) -> Vec<(u8, String)> {
    let mut commonest = BTreeMap::<u8, (u32, &str)>::new();
    for seen in observations {
        let kind = Shape::of(&seen.lower).kind;
        if ![TokenKind::Word, TokenKind::Number, TokenKind::Symbol].contains(&kind) {
            let best = commonest.entry(kind as u8).or_default();
            *best = (*best).max((seen.count(None), &seen.lower));
        }
    }
    // A stray emoji or two say too little about the others.
    commonest.retain(|&kind, &mut (count, _)| {
        kind != TokenKind::Emoji as u8 || count >= MIN_EMOJI_COUNT
    });
    commonest
        .into_iter()
        .map(|(kind, (_, mark))| (kind, mark.into()))
        .collect()
}
