//! All the counts of a text, with or without one fold.

use std::collections::BTreeMap;

use flexia_core::base::Result;
use flexia_core::base::orthography::{Shape, TokenKind};
use flexia_core::base::tag::{EMPTY, Tag, TagId};
use flexia_core::dictionary::Dictionary;
use flexia_core::lexicon::{CorpusCounts, CorpusSummary, Edits, TagSet, orthography_of};
use flexia_core::store::{Json, Strings};

use super::edit_rules;
use super::observation::{Observation, Observer, RARE_WORD};
use super::tag_map::TagMapLearner;
use super::word_tables::{MIN_WORTH, WordTables};
use crate::stop::StopFlag;
use crate::text::TrainingText;

/// The observations of a text, from which the counts without any one fold are quickly made.
pub(crate) struct Census<'a> {
    dictionary: Option<&'a Dictionary>,
    observations: Vec<Observation>,
    summary: CorpusSummary,
    spellings: Strings,
    rules: Strings,
    tag_map: TagMapLearner,
    /// What a word that gold lacks must be worth to be kept.
    least_worth: u32,
}

impl<'a> Census<'a> {
    /// Adds to the text's tags those that the dictionary composes.
    pub fn take(
        text: &mut TrainingText,
        dictionary: Option<&'a Dictionary>,
        tag_counts: &[u32],
        stop: &StopFlag,
    ) -> Result<Self> {
        let mut observer = Observer::new(text, dictionary);
        let observations = observer.observe_all(text, stop)?;
        let mut summary = CorpusSummary {
            stand_ins: stand_ins(&observations),
            ..observer.summary
        };
        let uses_ud_tags = text.tags.iter().any(|tag| tag.upos == "PUNCT");
        if uses_ud_tags && summary.stand_in(TokenKind::Emoji).is_none() {
            summary.emoji = Some(text.tags.number(&Tag::new("SYM", EMPTY, EMPTY)));
        }
        let tag_map = match dictionary {
            Some(dictionary) => {
                TagMapLearner::new(dictionary, &observations, &mut text.tags, tag_counts)
            }
            None => TagMapLearner::default(),
        };
        Ok(Self {
            dictionary,
            observations,
            summary,
            spellings: observer.spellings.iter().collect(),
            rules: observer.rules.iter().collect(),
            tag_map,
            least_worth: MIN_WORTH,
        })
    }

    /// The tags of rare words: those that a new word may have.
    pub fn open_tags(&self) -> Vec<TagId> {
        let is_rare = |word: &&[Observation]| {
            word.iter().map(|seen| seen.count(None)).sum::<u32>() <= RARE_WORD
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

    /// Prunes the counts just enough to fit in so many bytes, or until only the gold's are left.
    pub fn prune_to(&mut self, bytes: usize, tags: &TagSet, stop: &StopFlag) -> Result<()> {
        if bytes == usize::MAX {
            return Ok(());
        }
        let counted = counted(&self.observations, None);
        let size = |least_worth| self.word_tables(&counted, tags, least_worth).size();
        let bytes = bytes.max(size(u32::MAX));
        let mut least_worth = MIN_WORTH;
        while size(least_worth) > bytes {
            stop.check()?;
            least_worth = least_worth.saturating_add(least_worth.div_ceil(3));
        }
        self.least_worth = least_worth;
        Ok(())
    }

    fn word_tables(
        &self,
        counted: &[(&Observation, u32)],
        tags: &TagSet,
        least_worth: u32,
    ) -> WordTables {
        WordTables::count(
            counted,
            tags,
            orthography_of(self.dictionary),
            &self.spellings,
            least_worth,
        )
    }

    pub fn compile(&self, tags: &TagSet, without: Option<usize>) -> CorpusCounts {
        let counted = counted(&self.observations, without);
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
        } = self.word_tables(&counted, tags, self.least_worth);
        let annotated = || {
            counted
                .iter()
                .map(|&(seen, _)| seen)
                .filter(|seen| !seen.is_silver())
        };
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
            tag_map: self
                .tag_map
                .estimate(|at| self.observations[at].count(without) > 0, &tag_counts),
            tag_counts: tag_counts.into(),
            edits: Edits {
                rules: self.rules.clone(),
                by_suffix: edit_rules::by_suffix(
                    annotated(),
                    tags,
                    orthography_of(self.dictionary),
                ),
                disputed: edit_rules::disputed(annotated(), tags, self.dictionary),
            },
        }
    }
}

/// The observations that occur outside a fold, with their counts there.
fn counted(observations: &[Observation], without: Option<usize>) -> Vec<(&Observation, u32)> {
    let counted = observations.iter().map(|seen| (seen, seen.count(without)));
    counted.filter(|&(_, count)| count > 0).collect()
}

/// The commonest mark of each kind.
fn stand_ins(observations: &[Observation]) -> Vec<(u8, String)> {
    let mut commonest = BTreeMap::<u8, (u32, &str)>::new();
    for seen in observations {
        let kind = Shape::of(&seen.lower).kind;
        if ![TokenKind::Word, TokenKind::Number, TokenKind::Symbol].contains(&kind) {
            let best = commonest.entry(kind as u8).or_default();
            *best = (*best).max((seen.count(None), &seen.lower));
        }
    }
    commonest
        .into_iter()
        .map(|(kind, (_, mark))| (kind, mark.into()))
        .collect()
}
