//! The data that the page displays: the queue, a word in its sentence, and the state of the file.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use flexia_core::base::tag::{EMPTY, Tag};
use serde::Deserialize;
use serde_json::{Value, json};

use super::anchor::WordAnchor;
use super::columns::{WordReading, WordStatus};
use super::decision::Decision;
use super::edit::{BoundaryChange, WordChange};
use super::index::QueueOrder;
use super::missing::StandingDecisions;
use super::refusal::ReviewRefusal;
use super::retagger::{ListedReading, Prediction};
use super::search;
use super::sentence::TreebankSentence;
use super::state::Review;

/// How many queue entries are sent from before and after the annotator's position.
const ENTRIES_BEFORE: usize = 10;
const ENTRIES_AFTER: usize = 30;
/// How many words of context are shown on each side of a list entry, and of the word under review.
const LIST_CONTEXT: usize = 5;
const SENTENCE_CONTEXT: usize = 150;
/// One reading for each of the keys 1 to 9.
const MAX_READINGS: usize = 9;
/// Unscored readings are ranked as if they had this probability, so they displace less likely tags.
const MIN_RANKED_PROBABILITY: f32 = 0.001;
const MAX_OCCURRENCES: usize = 200;
const MAX_MISSING: usize = 200;
const MAX_LEMMAS: usize = 8;

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct ViewRequest {
    query: String,
    order: QueueOrder,
    /// The position in the queue, or in the search results.
    position: usize,
    /// The word to show, if not the one at that position.
    word: Option<usize>,
}

pub(super) fn view(review: &mut Review, request: &ViewRequest) -> Result<Value, ReviewRefusal> {
    let index = &review.file.index;
    let passes = search::filter(&request.query, &review.file.treebank, index);
    let passes = passes.map_err(ReviewRefusal::Invalid)?;
    let count = request.position.saturating_add(ENTRIES_AFTER);
    let (total, listed) = index.list(passes, request.order, count);
    let position = request.position.min(total.saturating_sub(1));
    let start = position.saturating_sub(ENTRIES_BEFORE);
    let entries = listed[start..].iter().map(|&word| entry(review, word));
    let entries: Vec<_> = entries.collect();
    let word = request.word.or(listed.get(position).copied());
    Ok(json!({
        "queue": { "total": total, "position": position, "start": start, "entries": entries },
        "focus": word.map(|word| focus(review, word)).transpose()?,
        "status": status(review),
    }))
}

pub(super) fn status(review: &mut Review) -> Value {
    json!({
        "words": review.file.treebank.word_count(),
        "reviewed": review.file.index.reviewed,
        "can_undo": review.can_undo(),
        "is_saved": !review.journal.has_unsaved(),
        "save_failure": review.save_failure,
        "file_changed": review.file.disk.has_changed(),
        "missing": missing(review),
    })
}

fn missing(review: &Review) -> Value {
    let (treebank, index, missing) = (
        &review.file.treebank,
        &review.file.index,
        &review.file.missing,
    );
    // The sentence may have another ID by now.
    let sent_id = |word: &WordAnchor| {
        let sentence = treebank
            .find(word)
            .and_then(|own| treebank.sentence_of(own));
        json!(sentence.map_or(word.sent_id.as_deref(), |own| treebank.id_of(own)))
    };
    let boundary = |(change, can_restore): &(BoundaryChange, bool)| {
        json!({
            "sent_id": sent_id(&change.before.words[0].word),
            "form": change.before.forms().join(" "),
            "kind": change.kind,
            "forms": change.after.forms(),
            "can_restore": can_restore,
        })
    };
    let reading = |(change, can_restore): &(WordChange, bool)| {
        json!({
            "sent_id": sent_id(&change.word),
            "form": change.word.form,
            "reading": change.after.reading,
            "is_lemma_only": !change.after.is_reviewed(),
            "in_file": treebank.find(&change.word).map(|word| {
                json!({ "form": index.form(word), "reading": index.reading(word) })
            }),
            "can_restore": can_restore,
        })
    };
    let all = (missing.boundaries.iter().map(boundary)).chain(missing.readings.iter().map(reading));
    json!({
        "total": missing.len(),
        "restorable": missing.restorable(),
        "decisions": Vec::from_iter(all.take(MAX_MISSING)),
    })
}

/// The XPOS that each decision would write, or null if the decision is not valid.
pub(super) fn xpos(review: &mut Review, decisions: &[Decision]) -> Value {
    let xpos = |decision: &Decision| {
        let (sentence, index) = review.file.treebank.word(decision.word)?;
        let columns = review.reviewed_columns(&sentence, index, decision).ok()?;
        Some(columns.reading.xpos)
    };
    json!(Vec::from_iter(decisions.iter().map(xpos)))
}

/// Each combination of UPOS and FEATS in the model's treebank or in this file, with its count.
pub(super) fn tagset(review: &Review) -> Value {
    let (lexicon, index) = (review.model.lexicon(), &review.file.index);
    let mut in_file = vec![0; index.tags.len()];
    for word in &index.words {
        let is_stated = matches!(word.status, WordStatus::Reviewed | WordStatus::Annotated);
        in_file[word.tag as usize] += u32::from(is_stated);
    }
    let of_model = (lexicon.tags.iter()).map(|(id, tag)| (tag, lexicon.corpus.tag_count(id)));
    let mut counts = BTreeMap::<_, u64>::new();
    for (tag, count) in of_model.chain(index.tags.iter().zip(in_file)) {
        if count > 0 && tag.upos != EMPTY {
            let sorted = Tag::new(&tag.upos, EMPTY, &tag.feats);
            *counts.entry(sorted).or_default() += u64::from(count);
        }
    }
    let rows = counts.iter();
    rows.map(|(tag, count)| json!([tag.upos, tag.feats, count]))
        .collect()
}

/// The other occurrences of a word. Those with a different reading come first.
pub(super) fn occurrences(review: &mut Review, word: usize) -> Result<Value, ReviewRefusal> {
    let found = review.file.treebank.word(word);
    let (sentence, at) = found.ok_or_else(|| ReviewRefusal::no_such_word(word))?;
    // What the page showed for the word before it was reviewed, if the journal has that.
    let standing = StandingDecisions::of(&review.journal);
    let earlier = standing
        .first_reviews
        .get(&sentence.words[at].key)
        .map(|change| {
            let mut unreviewed = sentence.clone();
            unreviewed.words[at].columns = change.before.clone();
            let predictions = review.retagger.predict(&unreviewed);
            predictions[at].shown(&unreviewed.words[at]).clone()
        });
    let index = &review.file.index;
    let (own, mut others) = (index.words[word], index.other_occurrences(word));
    others.sort_by_key(|&other| {
        let other = index.words[other];
        (other.lemma, other.tag) == (own.lemma, own.tag)
    });
    let shown = others.iter().take(MAX_OCCURRENCES);
    Ok(json!({
        "source": entry(review, word),
        "earlier": earlier,
        "total": others.len(),
        "entries": Vec::from_iter(shown.map(|&other| entry(review, other))),
    }))
}

/// The shortest lemmas in the file that start with `prefix`.
pub(super) fn lemmas(review: &Review, prefix: &str) -> Value {
    let (prefix, lemmas) = (review.file.index.fold(prefix), &review.file.index.lemmas);
    let pairs = lemmas.folded.iter().zip(&*lemmas.written);
    let fitting = pairs.filter(|(folded, _)| folded.starts_with(&prefix));
    let mut found: Vec<_> = fitting.map(|(_, written)| written).collect();
    found.sort_unstable_by_key(|&lemma| (lemma.len(), lemma));
    found.truncate(MAX_LEMMAS);
    json!(found)
}

/// A word in a list, as a line of a concordance.
fn entry(review: &Review, word: usize) -> Value {
    let (treebank, index) = (&review.file.treebank, &review.file.index);
    let sentence = treebank.sentence_of(word);
    let words = sentence.map_or(word..word + 1, |number| treebank.words_of(number));
    let space = |word: usize| if index.words[word].is_spaced { " " } else { "" };
    let before = word.saturating_sub(LIST_CONTEXT).max(words.start)..word;
    let before: String = before
        .flat_map(|own| [index.form(own), space(own)])
        .collect();
    let after = word + 1..words.end.min(word + 1 + LIST_CONTEXT);
    let after: String = after
        .flat_map(|own| [space(own - 1), index.form(own)])
        .collect();
    json!({
        "word": word,
        "before": before,
        "form": index.form(word),
        "after": after,
        "reading": index.reading(word),
        "status": index.words[word].status,
        "confidence": index.words[word].confidence,
    })
}

/// The word under review, with its sentence and its readings.
fn focus(review: &mut Review, word: usize) -> Result<Value, ReviewRefusal> {
    let number = review.file.treebank.sentence_of(word);
    let number = number.ok_or_else(|| ReviewRefusal::no_such_word(word))?;
    let sentence = review.file.treebank.sentence(number);
    let (at, predictions) = (
        word - sentence.first_word,
        review.retagger.predict(&sentence),
    );
    let readings = readings(review, &sentence, at, &predictions[at]);
    let (treebank, index) = (&review.file.treebank, &review.file.index);
    let shown =
        at.saturating_sub(SENTENCE_CONTEXT)..sentence.words.len().min(at + SENTENCE_CONTEXT);
    let words = shown.map(|at| {
        let word = sentence.first_word + at;
        json!({
            "word": word,
            "form": sentence.words[at].form,
            "is_in_multiword": sentence.words[at].is_in_multiword,
            "has_reviewed_lemma": sentence.words[at].columns.has_reviewed_lemma(),
            "is_spaced": index.words[word].is_spaced,
            "reading": index.reading(word),
            "status": index.words[word].status,
            "confidence": index.words[word].confidence,
        })
    });
    let findings = index.findings.on(&sentence.words[at], &predictions[at]);
    Ok(json!({
        "word": word,
        "sentence": {
            "number": number + 1,
            "id": sentence.id,
            "line": treebank.line_of(number),
            "length": sentence.words.len(),
            "words": Vec::from_iter(words),
        },
        "readings": readings,
        "findings": Vec::from_iter(findings.map(|finding| finding.reason.explain())),
    }))
}

/// The readings to pick from. The word's own and the audit's suggestions are always among them.
fn readings(
    review: &mut Review,
    sentence: &TreebankSentence,
    at: usize,
    prediction: &Prediction,
) -> Vec<ListedReading> {
    let word = &sentence.words[at];
    let findings = review.file.index.findings.on(word, prediction);
    let suggested = findings.map(|finding| WordReading {
        lemma: finding.suggestion.lemma.clone(),
        upos: finding.suggestion.upos.clone(),
        xpos: EMPTY.into(),
        feats: finding.suggestion.feats.clone(),
    });
    let required: Vec<_> = suggested.chain([prediction.shown(word).clone()]).collect();
    let mut listed = Vec::<ListedReading>::new();
    // Readings that differ only in XPOS are one choice.
    for new in review.retagger.readings(sentence, at) {
        match listed
            .iter_mut()
            .find(|own| own.reading.is_alike(&new.reading))
        {
            Some(own) => {
                let parts = own.probability.into_iter().chain(new.probability);
                own.probability = parts.reduce(|a, b| a + b);
            }
            None => listed.push(new),
        }
    }
    for reading in &required {
        if !listed.iter().any(|own| own.reading.is_alike(reading)) {
            let same_tag = listed.iter().find(|own| own.reading.has_tag_of(reading));
            listed.push(ListedReading {
                probability: same_tag.and_then(|own| own.probability),
                reading: reading.clone(),
            });
        }
    }
    let is_required = |own: &ListedReading| required.iter().any(|it| it.is_alike(&own.reading));
    let rank = |own: &ListedReading| -own.probability.unwrap_or(MIN_RANKED_PROBABILITY);
    listed.sort_by(|a, b| {
        is_required(b)
            .cmp(&is_required(a))
            .then(rank(a).total_cmp(&rank(b)))
    });
    listed.truncate(MAX_READINGS);
    for own in &mut listed {
        own.reading.xpos = review.xpos_for(sentence, at, &own.reading);
    }
    listed.sort_by(|a, b| {
        b.probability
            .partial_cmp(&a.probability)
            .unwrap_or(Ordering::Equal)
    });
    listed
}
