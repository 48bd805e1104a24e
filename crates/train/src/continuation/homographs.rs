//! Brings the table of homographs into line with the new tags and lemmas. The weights of the
//! contexts stay, since they depend on neither.

use flexia_core::base::numbering::Numbering;
use flexia_core::lemma::{HomographReading, Homographs, LemmaQuery, LemmaScratch, Lemmatizer};
use flexia_core::lexicon::{Lexicon, Place, WordType};
use flexia_core::model::form_key;

use super::lemma_changes::LemmaChanges;
use super::sightings::Sighting;
use super::tag_conversion::TagConversion;

/// The ranker's probabilities are flattened by this power, as they were in the parent's table.
const PRIOR_POWER: f32 = 0.7;

/// All rows are converted. Those of `words` are also checked against the new ranker, since the
/// table overrides it.
pub(super) fn updated(
    parent: &Homographs,
    (conversion, lemma_changes): (&TagConversion, &LemmaChanges),
    (lexicon, lemmatizer): (&Lexicon, &Lemmatizer),
    words: &[(String, Place)],
    sightings: &[Sighting],
) -> Homographs {
    let mut lemmas = Numbering::<String>::default();
    let respell = |row| lemmas.number(&lemma_changes.respell(parent.lemmas.get(row)));
    let respelled: Vec<_> = (0..parent.lemmas.len()).map(respell).collect();
    let convert = |row: &[HomographReading]| {
        let mut converted = Vec::<HomographReading>::new();
        for readings in row.chunk_by(|a, b| a.tag == b.tag) {
            for &(tag, _) in conversion.targets(readings[0].tag) {
                if !lemma_changes.is_relearned(tag) && converted.iter().all(|own| own.tag != tag) {
                    converted.extend(readings.iter().filter_map(|old| {
                        let lemma = *respelled.get(old.lemma as usize)?;
                        Some(HomographReading { tag, lemma, ..*old })
                    }));
                }
            }
        }
        converted
    };
    let (mut word, mut scratch) = (WordType::default(), LemmaScratch::default());
    let mut rows = Vec::new();
    for (form, place) in words {
        let key = form_key(form, *place);
        let converted = convert(parent.readings.get(key));
        if converted.is_empty() {
            continue;
        }
        lexicon.look_up(form, *place, &mut word);
        let mut row = Vec::new();
        for readings in converted.chunk_by(|a, b| a.tag == b.tag) {
            let (word, tag) = (&word, readings[0].tag);
            // The ranker does not know the expansions of an abbreviation. They stay, unless the
            // batch gives it a lemma that is none of them.
            if lexicon.tags[tag].is_abbreviation() || word.lower.ends_with('.') {
                let is_listed = |lemma| {
                    readings
                        .iter()
                        .any(|own| lemmas[own.lemma as usize] == lemma)
                };
                let first = sightings.partition_point(|seen| seen.lower < word.lower);
                let mut own = sightings[first..]
                    .iter()
                    .take_while(|seen| seen.lower == word.lower);
                if own.all(|seen| seen.tag != tag || seen.lemma.is_empty() || is_listed(seen.lemma))
                {
                    row.extend_from_slice(readings);
                }
                continue;
            }
            let ranked = lemmatizer.all(LemmaQuery { lexicon, word, tag }, &mut scratch);
            row.extend(reranked(readings, &ranked, lexicon, &mut lemmas));
        }
        rows.push((key, row));
    }
    Homographs {
        readings: parent.readings.updated(convert, rows),
        lemmas: lemmas.iter().collect(),
        weights: parent.weights.clone(),
    }
}

/// The readings of one tag, with the spellings and probabilities of `ranked`. There are none if
/// the best lemma is not among them.
fn reranked(
    readings: &[HomographReading],
    ranked: &[(String, f32)],
    lexicon: &Lexicon,
    lemmas: &mut Numbering<String>,
) -> Vec<HomographReading> {
    let mut kept = Vec::new();
    for (lemma, probability) in ranked {
        let bare = lexicon.bare_lemma(lemma);
        let mut readings = readings.iter();
        match readings.find(|own| lexicon.bare_lemma(&lemmas[own.lemma as usize]) == bare) {
            Some(old) => kept.push(HomographReading {
                lemma: lemmas.number(lemma),
                probability: libm::powf(*probability, PRIOR_POWER),
                ..*old
            }),
            None if kept.is_empty() => break,
            None => {}
        }
    }
    let total: f32 = kept.iter().map(|own| own.probability).sum();
    kept.iter_mut().for_each(|own| own.probability /= total);
    kept
}
