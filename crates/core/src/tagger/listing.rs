//! Reduces the readings of a word to a list for people: each cell of its lexemes once, and a few
//! guesses.

use crate::base::tag::{Tag, TagId, feature};
use crate::dictionary::Dictionary;
use crate::lexicon::{Lexicon, Origin, WordType};

/// The maximum number of guesses, and their minimum weight relative to the best reading.
const MAX_GUESSES: usize = 6;
const MIN_GUESS: f32 = 0.02;
/// The minimum relative weight at which a cell is listed again with a UPOS that the dictionary does
/// not give it.
const MIN_OTHER_UPOS: f32 = 0.02;

/// A reading with its weight.
pub(super) struct Listed {
    pub tag: TagId,
    pub lemma: String,
    pub origin: Origin,
    pub weight: f32,
}

/// What a reading describes. Readings with the same lemma, UPOS and identity differ only in
/// features that are a matter of convention.
#[derive(PartialEq)]
enum Identity<'a> {
    /// The UPOS and FEATS of the first reading that the mapping gives the cell.
    Cell((&'a str, &'a str)),
    /// The values of the inflectional features, for a reading that is no cell.
    Inflection(Vec<Option<&'a str>>),
}

struct Group<'a> {
    identity: Identity<'a>,
    /// Whether the mapping gives the cell this UPOS.
    has_own_upos: bool,
    /// The bare headword, which the treebank may write in several ways.
    headword: String,
    /// The most likely reading, with the weight of the whole group.
    reading: Listed,
}

/// Merges near-duplicates and drops unlikely guesses. The best reading has the weight 1.
pub(super) fn distinct(lexicon: &Lexicon, word: &WordType, mut all: Vec<Listed>) -> Vec<Listed> {
    let Some(dictionary) = lexicon.dictionary.as_ref().filter(|_| lexicon.is_tied()) else {
        return all;
    };
    all.sort_by(|a, b| b.weight.total_cmp(&a.weight));
    let mut groups: Vec<Group> = Vec::new();
    for reading in all {
        let tag = &lexicon.tags[reading.tag];
        let plain = lexicon.corpus.plain_lemmas.as_ref();
        let plain =
            plain.and_then(|own| own.get(&reading.lemma, reading.tag, || word.lower.clone()));
        let headword = lexicon.bare_lemma(plain.unwrap_or(&reading.lemma));
        let (identity, has_own_upos) = identify(lexicon, dictionary, word, (tag, &headword));
        let same = groups.iter_mut().find(|group| {
            group.identity == identity
                && lexicon.tags[group.reading.tag].upos == tag.upos
                && group.headword == headword
        });
        match same {
            Some(group) => group.reading.weight += reading.weight,
            None => groups.push(Group {
                identity,
                has_own_upos,
                headword,
                reading,
            }),
        }
    }
    groups.sort_by(|a, b| b.reading.weight.total_cmp(&a.reading.weight));
    let best = groups.first().map_or(0.0, |group| group.reading.weight);
    let (mut listed, mut guesses) = (Vec::<Group>::new(), 0);
    for group in groups {
        let share = group.reading.weight / best;
        let is_guess = group.reading.origin == Origin::Guess;
        guesses += usize::from(is_guess);
        let is_kept = match group.identity {
            _ if is_guess => guesses <= MAX_GUESSES && share >= MIN_GUESS,
            Identity::Cell(_) => group.has_own_upos || share >= MIN_OTHER_UPOS,
            Identity::Inflection(_) => true,
        };
        listed.extend(is_kept.then_some(group));
    }
    listed.into_iter().map(|group| group.reading).collect()
}

/// A reading's identity, and whether it has a UPOS that the mapping gives its cell.
fn identify<'a>(
    lexicon: &'a Lexicon,
    dictionary: &'a Dictionary,
    word: &WordType,
    (tag, headword): (&'a Tag, &str),
) -> (Identity<'a>, bool) {
    let mut nearest = None;
    for entry in word.entries.iter().filter(|_| word.is_in_dictionary()) {
        let is_other_lemma = lexicon.bare_lemma(word.entries.lemma(entry)) != headword;
        for &own in dictionary.tags(entry.cell) {
            let usual = lexicon.corpus.mapped_tags(own).first();
            let is_usual = usual.is_some_and(|usual| lexicon.tags[usual.tag].upos == tag.upos);
            for (upos, feats) in dictionary.readings(own) {
                if dictionary.inflectional().agree((upos, feats), &tag.feats) {
                    let rank = (
                        is_other_lemma,
                        tag.distance(upos, feats),
                        dictionary.rarity(own),
                    );
                    let found = (rank, own, is_usual || upos == tag.upos);
                    nearest = Some(nearest.map_or(found, |known| found.min(known)));
                }
            }
        }
    }
    let cell =
        nearest.and_then(|(_, own, has_upos)| Some((dictionary.readings(own).next()?, has_upos)));
    match cell {
        Some((first, has_own_upos)) => (Identity::Cell(first), has_own_upos),
        None => {
            let names = dictionary.inflectional().names(&tag.upos);
            let values = names.map(|name| feature(&tag.feats, name));
            (Identity::Inflection(values.collect()), false)
        }
    }
}
