//! The features of a lemma candidate that do not depend on its source.

use super::query::LemmaQuery;
use super::ranking::Ranking;
use crate::base::orthography::Capitals;
use crate::dictionary::Entries;
use crate::lexicon::{count_bucket, word_key};
use crate::store::Key;
use crate::store::format::LemmaTemplate;

const MAX_TEXT_BUCKET: u32 = 3;

/// Every feature that says whether the dictionary or the plain text has a guessed lemma.
pub fn listing_features() -> impl Iterator<Item = Key> {
    let flags = [[0, 0], [0, 1], [1, 0], [1, 1]];
    let values = (0..=u64::from(MAX_TEXT_BUCKET))
        .flat_map(move |first| flags.map(|[second, third]| [first, second, third]));
    values.flat_map(|values| {
        [LemmaTemplate::LemmaInDictionary, LemmaTemplate::LemmaInText]
            .map(|template| template.key(values))
    })
}

/// Adds the features of a candidate to the ranking. `entries` is a scratch buffer.
pub(super) fn describe(
    query: LemmaQuery,
    ranking: &mut Ranking,
    candidate: usize,
    entries: &mut Entries,
) {
    let LemmaQuery { lexicon, word, tag } = query;
    let (upos, tag) = (query.upos_key(), u64::from(tag.0));
    let lemma = ranking.text(candidate);
    let key = word_key(lemma);
    let (mut with_upos, mut with_others) = (0_u32, 0_u32);
    for seen in lexicon.corpus.lemmas.get(key) {
        let count = if lexicon.tags.upos_key(seen.tag) == upos {
            &mut with_upos
        } else {
            &mut with_others
        };
        *count = count.saturating_add(seen.count);
    }
    let unmarked_form = word
        .lower
        .chars()
        .map(|letter| lexicon.orthography().unmarked(letter));
    let is_unchanged = u64::from(unmarked_form.eq(lemma.chars()));
    let suffixes =
        [1, 2, 3, 4].map(|length| Key::PLAIN.letters(lemma.chars().rev().take(length)).0);
    let mut is_listed = 0;
    if let Some(dictionary) = lexicon
        .dictionary
        .as_ref()
        .filter(|_| !word.is_in_dictionary())
    {
        dictionary.look_up(lemma, entries);
        is_listed = u64::from(entries.found_by().is_some());
    }
    let has_capitals = u64::from(word.shape.capitals != Capitals::None);

    let values = [
        count_bucket(with_upos, 7).into(),
        count_bucket(with_others, 2).into(),
        word.is_in_dictionary().into(),
    ];
    ranking.mark(candidate, LemmaTemplate::LemmaFrequency, values);
    let values = [
        upos,
        is_unchanged,
        word.shape.capitals as u64,
        word.shape.outline,
    ];
    ranking.mark(candidate, LemmaTemplate::UnchangedWithShape, values);
    ranking.mark(
        candidate,
        LemmaTemplate::UnchangedWithTag,
        [tag, is_unchanged],
    );
    let values = [is_listed, has_capitals, is_unchanged];
    ranking.mark(candidate, LemmaTemplate::LemmaInDictionary, values);
    if let Some(text) = lexicon.text.as_ref().filter(|_| !word.is_in_dictionary()) {
        let count = count_bucket(text.word_count(key), MAX_TEXT_BUCKET).into();
        let values = [count, is_unchanged, is_listed];
        ranking.mark(candidate, LemmaTemplate::LemmaInText, values);
    }
    let values = [upos, u64::from(with_upos > 0), has_capitals];
    ranking.mark(candidate, LemmaTemplate::SeenWithUpos, values);
    if with_upos > 1 {
        ranking.mark(candidate, LemmaTemplate::LemmaIdentity, [key.0]);
    }
    for suffix in suffixes {
        ranking.mark(candidate, LemmaTemplate::LemmaSuffix, [upos, suffix]);
    }
    ranking.mark(
        candidate,
        LemmaTemplate::LastLetterWithTag,
        [tag, suffixes[0]],
    );
}
