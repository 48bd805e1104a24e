//! Counting words, lemmas and edit rules, over the whole text or without one fold.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::stop::StopFlag;
use super::tag_map::Affinities;
use super::text::{FOLDS, Text};
use crate::base::Result;
use crate::base::numbering::Numbering;
use crate::base::orthography::{Kind, Orthography, Shape, lowered};
use crate::base::tag::{EMPTY, Tag, TagId};
use crate::dictionary::{Dictionary, Entries, grammemes};
use crate::lexicon::{
    Attestation, CorpusCounts, CorpusSummary, Edit, Edits, RuleShare, TagSet, word_key,
};
use crate::store::{Index, Json, Key, Keyed, Strings};

/// A lower-case word with one tag and one lemma.
pub(super) struct Observation {
    lower: String,
    pub tag: TagId,
    pub lemma: u32,
    counts: [u32; FOLDS],
    /// The word's tags in the dictionary: those of this lemma, if it has this lemma.
    pub dictionary_tags: Vec<u32>,
    /// Whether the lemma is a form of the dictionary's lexeme, but not its lemma.
    is_disputed: bool,
    bare_key: Key,
    /// The lemma's number among the spellings, as [`CorpusCounts::words`] and as [`CorpusCounts::lemmas`] have it.
    spellings: [u32; 2],
    /// Only a model ever annotated it.
    is_completed: bool,
    /// The edit rule and the key of the stem, if the word has letters and a lemma.
    edit: Option<(u32, Key)>,
}

impl Observation {
    fn count(&self, without: Option<usize>) -> u32 {
        self.counts.iter().sum::<u32>() - without.map_or(0, |fold| self.counts[fold])
    }
}

pub(super) struct Census<'a> {
    dictionary: Option<&'a Dictionary>,
    observations: Vec<Observation>,
    facts: CorpusSummary,
    spellings: Strings,
    rules: Strings,
    affinities: Affinities,
}

/// Notes after a hyphen or in brackets, such as `-(се)`, that end many lemmas and not their forms.
fn markers(text: &Text) -> Vec<(String, String)> {
    let mut lemmas = BTreeMap::<(&str, &str), FxHashSet<u32>>::new();
    for token in &text.tokens {
        let (lemma, marks) = (&text.lemmas[token.lemma as usize], ['-', '(']);
        if let Some(start) = lemma
            .find(marks)
            .filter(|&start| start > 0 && !text.form(token).contains(marks))
        {
            let (marker, upos) = (&lemma[start..], &text.tags[token.tag.index()].upos);
            if !lowered(text.form(token)).contains(marker.trim_start_matches('-')) {
                lemmas
                    .entry((marker, upos))
                    .or_default()
                    .insert(token.lemma);
            }
        }
    }
    lemmas
        .into_iter()
        .filter(|marker| marker.1.len() >= 5)
        .map(|((marker, upos), _)| (marker.into(), upos.into()))
        .collect()
}

impl<'a> Census<'a> {
    /// Adds to the text's tags those that the dictionary composes.
    pub fn take(
        text: &mut Text,
        dictionary: Option<&'a Dictionary>,
        tag_counts: &[u32],
        stop: &StopFlag,
    ) -> Result<Self> {
        let orthography = Orthography::of(dictionary);
        let lower: Vec<_> = text
            .forms
            .iter()
            .map(|form| lowered(&orthography.cleaned(form)))
            .collect();
        let mut counts = FxHashMap::<(&str, TagId, u32), ([u32; FOLDS], bool)>::default();
        for passage in &text.passages {
            for token in text.tokens(passage) {
                let own = counts
                    .entry((&lower[token.form as usize], token.tag, token.lemma))
                    .or_default();
                own.0[passage.fold] += 1;
                own.1 |= passage.is_target;
            }
        }
        let mut counts = Vec::from_iter(counts);
        counts.sort_unstable();
        let mut facts = CorpusSummary {
            markers: markers(text),
            ..CorpusSummary::default()
        };
        let (mut rules, mut entries, mut found) = (
            Numbering::<String>::default(),
            Entries::default(),
            Entries::default(),
        );
        let mut spellings = Numbering::<String>::default();
        spellings.number("");
        let observe =
            |((lower, tag, lemma), (counts, is_target)): ((&str, TagId, u32), (_, bool))| {
                let bare = facts.bare(&text.lemmas[lemma as usize], orthography);
                let (mut dictionary_tags, mut is_disputed) = (Vec::new(), false);
                if let Some(dictionary) = dictionary {
                    dictionary.look_up(lower, &mut entries);
                    let agrees = |entry| facts.bare(entries.lemma(entry), orthography) == bare;
                    let any = !entries.iter().any(agrees);
                    dictionary_tags.extend(
                        entries
                            .iter()
                            .filter(|entry| any || agrees(entry))
                            .flat_map(|entry| dictionary.tags(entry.cell)),
                    );
                    is_disputed = any && dictionary.share_lexeme(&entries, &bare, &mut found);
                }
                let spelled = &text.lemmas[lemma as usize];
                // The dictionary must say the same of the word typed without its marks, under which it is counted too.
                let is_implied = *spelled == bare
                    && entries.sole_lemma() == Some(spelled)
                    && !orthography.has_marks(lower);
                let spellings = [is_implied, *spelled == bare].map(|is_bare| {
                    if is_bare {
                        Attestation::BARE
                    } else {
                        spellings.number(spelled)
                    }
                });
                let form: String = lower
                    .chars()
                    .map(|letter| orthography.unmarked(letter))
                    .collect();
                let edit = (lemma > 0 && Shape::of(lower).kind == Kind::Word).then(|| {
                    let edit = Edit::between(&form, &bare);
                    (
                        rules.number(&edit.encode()),
                        word_key(&form[..form.len() - edit.suffix.len()]),
                    )
                });
                Observation {
                    lower: lower.into(),
                    tag,
                    lemma,
                    counts,
                    dictionary_tags,
                    is_disputed,
                    bare_key: word_key(&bare),
                    spellings,
                    is_completed: !is_target,
                    edit,
                }
            };
        let observations: Vec<_> = counts
            .into_iter()
            .take_while(|_| !stop.is_set())
            .map(observe)
            .collect();
        stop.check()?;
        facts.stand_ins = stand_ins(&observations);
        if facts.stand_in(Kind::Emoji).is_none() && text.tags.iter().any(|tag| tag.upos == "PUNCT")
        {
            facts.emoji = Some(text.tags.number(&Tag::new("SYM", EMPTY, EMPTY)));
        }
        let learn =
            |dictionary| Affinities::learn(dictionary, &observations, &mut text.tags, tag_counts);
        let affinities = dictionary.map(learn).unwrap_or_default();
        Ok(Self {
            dictionary,
            facts,
            spellings: spellings.iter().collect(),
            rules: rules.iter().collect(),
            affinities,
            observations,
        })
    }

    /// The tags of rare words: those that a new word may have.
    pub fn open_tags(&self) -> Vec<TagId> {
        let words = self.observations.chunk_by(|a, b| a.lower == b.lower);
        let rare = words.filter(|word| word.iter().map(|seen| seen.count(None)).sum::<u32>() <= 10);
        let mut tags: Vec<_> = rare.flatten().map(|seen| seen.tag).collect();
        if tags.is_empty() {
            tags.extend(self.observations.iter().map(|seen| seen.tag));
        }
        tags.sort_unstable();
        tags.dedup();
        tags
    }

    pub fn compile(&self, tags: &TagSet, without: Option<usize>) -> CorpusCounts {
        let orthography = Orthography::of(self.dictionary);
        let counted = || {
            self.observations
                .iter()
                .map(|seen| (seen, seen.count(without)))
                .filter(|pair| pair.1 > 0)
        };
        let mut tag_counts = vec![0; tags.len()];
        let [mut words, mut lemmas, mut stems] =
            [(); 3].map(|()| FxHashMap::<Key, Vec<Attestation>>::default());
        let mut redundant = Vec::new();
        for (own, count) in counted() {
            let seen = Attestation {
                tag: own.tag,
                lemma: own.spellings[0],
                count,
            };
            tag_counts[own.tag.index()] += count;
            words.entry(word_key(&own.lower)).or_default().push(seen);
            if own.is_completed && own.spellings[0] == Attestation::BARE && count == 1 {
                redundant.push(word_key(&own.lower));
            }
            if orthography.has_marks(&own.lower) {
                let unmarked: String = own
                    .lower
                    .chars()
                    .map(|letter| orthography.unmarked(letter))
                    .collect();
                words.entry(word_key(&unmarked)).or_default().push(seen);
            }
            if let Some((_, stem)) = own.edit {
                lemmas.entry(own.bare_key).or_default().push(Attestation {
                    lemma: own.spellings[1],
                    ..seen
                });
                if own.dictionary_tags.is_empty() {
                    stems.entry(stem).or_default().push(seen);
                }
            }
        }
        words
            .values_mut()
            .for_each(|row| merge(row, |a, b| (a.tag, a.lemma) == (b.tag, b.lemma)));
        let same_upos =
            |a: &Attestation, b: &Attestation| tags.upos_key(a.tag) == tags.upos_key(b.tag);
        lemmas
            .values_mut()
            .for_each(|row| merge(row, |a, b| a.lemma == b.lemma && same_upos(a, b)));
        stems.values_mut().for_each(|row| merge(row, same_upos));
        let facts = CorpusSummary {
            words: tag_counts.iter().copied().map(u64::from).sum(),
            singletons: words
                .values()
                .filter(|row| matches!(row[..], [Attestation { count: 1, .. }]))
                .count() as u64,
            ..self.facts.clone()
        };
        // One reading by a model says nothing that the dictionary does not.
        for key in redundant {
            if words
                .get(&key)
                .is_some_and(|row| matches!(row[..], [Attestation { count: 1, .. }]))
            {
                words.remove(&key);
            }
        }
        CorpusCounts {
            facts: Json(facts),
            words: words.into_iter().collect(),
            lemmas: lemmas.into_iter().collect(),
            spellings: self.spellings.clone(),
            stems: stems
                .into_iter()
                .map(|(key, row)| (key, row[0].tag.0))
                .collect(),
            affinities: self
                .affinities
                .estimate(|at| self.observations[at].count(without) > 0, &tag_counts),
            tag_counts: tag_counts.into(),
            edits: Edits {
                rules: self.rules.clone(),
                votes: votes(counted().map(|pair| pair.0), tags, orthography),
                disputed: self.disputed(counted().map(|pair| pair.0), tags),
            },
        }
    }

    /// Disputes are counted by word class, with which a dictionary's tag is taken to begin.
    fn disputed<'b>(
        &self,
        observations: impl Iterator<Item = &'b Observation>,
        tags: &TagSet,
    ) -> Index {
        let class = |tag: u32| {
            self.dictionary
                .and_then(|dictionary| grammemes(dictionary.tag(tag)).next())
        };
        let mut counts = FxHashMap::<_, [u32; 2]>::default();
        for (seen, &own) in
            observations.filter_map(|seen| Some((seen, seen.dictionary_tags.first()?)))
        {
            counts
                .entry((tags.upos_key(seen.tag), class(own)))
                .or_default()[usize::from(seen.is_disputed)] += 1;
        }
        counts.retain(|_, &mut [agreed, disputed]| disputed >= 2 && disputed * 30 >= agreed);
        let all = 0..self.dictionary.map_or(0, Dictionary::tag_count) as u32;
        let pairs = counts.keys().flat_map(|&(upos, disputed)| {
            all.clone()
                .filter(move |&tag| class(tag) == disputed)
                .map(move |tag| (upos, tag))
        });
        pairs
            .map(|(upos, tag)| (Edits::pair_key(upos, tag), 0))
            .collect()
    }
}

/// Adds up the counts of items that are the `same`, under the tag of the commonest, and puts the commonest first.
fn merge(row: &mut Vec<Attestation>, same: impl Fn(&Attestation, &Attestation) -> bool) {
    row.sort_by_key(|seen| Reverse(seen.count));
    let mut merged: Vec<Attestation> = Vec::new();
    for seen in row.drain(..) {
        match merged.iter_mut().find(|other| same(other, &seen)) {
            Some(other) => other.count += seen.count,
            None => merged.push(seen),
        }
    }
    merged.sort_by_key(|seen| Reverse(seen.count));
    *row = merged;
}

fn stand_ins(observations: &[Observation]) -> Vec<(u8, String)> {
    let mut commonest = BTreeMap::<u8, (u32, &str)>::new();
    for seen in observations {
        let kind = Shape::of(&seen.lower).kind;
        if ![Kind::Word, Kind::Number, Kind::Symbol].contains(&kind) {
            let best = commonest.entry(kind as u8).or_default();
            *best = (*best).max((seen.count(None), &seen.lower));
        }
    }
    commonest
        .into_iter()
        .map(|(kind, (_, mark))| (kind, mark.into()))
        .collect()
}

/// The commonest rules for each suffix, among words with one tag and among words with one UPOS.
fn votes<'a>(
    observations: impl Iterator<Item = &'a Observation>,
    tags: &TagSet,
    orthography: &Orthography,
) -> Keyed<RuleShare> {
    /// Each suffix with the next shorter one and its counts by rule.
    type Suffixes = FxHashMap<Key, (Option<Key>, Vec<(u32, u32)>)>;
    let mut suffixes = Suffixes::default();
    for (seen, (rule, _)) in observations.filter_map(|seen| Some((seen, seen.edit?))) {
        for class in [seen.tag.0.into(), tags.upos_key(seen.tag)] {
            let mut shorter = None;
            for key in Edits::keys(class, &seen.lower, orthography) {
                let counts = &mut suffixes.entry(key).or_insert((shorter, Vec::new())).1;
                match counts.iter_mut().find(|count| count.0 == rule) {
                    Some(count) => count.1 += 1,
                    None => counts.push((rule, 1)),
                }
                shorter = Some(key);
            }
        }
    }
    suffixes.values_mut().for_each(|suffix| {
        suffix
            .1
            .sort_unstable_by_key(|&(rule, count)| (Reverse(count), rule))
    });
    let news = suffixes.iter().filter(|(_, (shorter, counts))| {
        shorter.is_none_or(|shorter| suffixes[&shorter].1[0].0 != counts[0].0)
    });
    let rows = news.map(|(&key, (_, counts))| {
        let total = counts.iter().map(|count| count.1).sum::<u32>() as f32 + 1.0;
        (
            key,
            counts
                .iter()
                .take(4)
                .map(|&(rule, count)| RuleShare {
                    rule,
                    share: count as f32 / total,
                })
                .collect(),
        )
    });
    rows.collect()
}

/// The tags of rare words by their suffixes, for p(t|w) from counts.
pub(super) fn suffix_counts(
    text: &Text,
    lexicon: &crate::lexicon::Lexicon,
    without: Option<usize>,
) -> Keyed<crate::lexicon::TagCount> {
    use crate::lexicon::{CountModel, TagCount, WordType};
    let mut counts = FxHashMap::<Key, BTreeMap<TagId, u32>>::default();
    let mut word = WordType::default();
    for passage in text
        .passages
        .iter()
        .filter(|passage| Some(passage.fold) != without)
    {
        for token in text.tokens(passage) {
            lexicon.read(text.form(token), token.place, &mut word);
            for key in CountModel::suffix_keys(&word.lower, word.shape, word.starts)
                .filter(|_| word.count <= 10)
            {
                *counts.entry(key).or_default().entry(token.tag).or_default() += 1;
            }
        }
    }
    let tallies = |row: BTreeMap<_, _>| {
        row.into_iter()
            .map(|(tag, count)| TagCount { tag, count })
            .collect()
    };
    counts
        .into_iter()
        .map(|(key, row)| (key, tallies(row)))
        .collect()
}
