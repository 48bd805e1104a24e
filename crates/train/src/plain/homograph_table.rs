//! Assembles the stored tables of the homograph model.

use std::collections::BTreeMap;

use flexia_core::base::numbering::Numbering;
use flexia_core::base::tag::TagId;
use flexia_core::lemma::{HomographReading, Homographs, sense_key};
use flexia_core::lexicon::Place;
use flexia_core::model::{Model, form_key};
use flexia_core::store::Key;
use flexia_core::tagger::CandidateStage;

use crate::cells::{Expansion, Expansions};

/// The weight of a cue for its own meaning of an abbreviation, and against each other meaning.
const CUE_WEIGHT: f32 = 3.0;
/// The probability of an expansion relative to the unexpanded abbreviation. One cue outweighs it.
const EXPANSION_ODDS: f32 = 0.2;

#[derive(Default)]
pub(super) struct HomographTable {
    readings: BTreeMap<Key, Vec<HomographReading>>,
    lemmas: Numbering<String>,
    senses: u32,
    /// The weights that are never pruned.
    cue_weights: BTreeMap<Key, f32>,
}

impl HomographTable {
    /// Reserves consecutive sense numbers, and returns the first. It stands for a lemma without
    /// weights.
    pub fn reserve_senses(&mut self, count: usize) -> u32 {
        self.senses += count as u32;
        self.senses - count as u32
    }

    pub fn reading(
        &mut self,
        tag: TagId,
        lemma: &str,
        sense: u32,
        probability: f32,
    ) -> HomographReading {
        HomographReading {
            tag,
            lemma: self.lemmas.number(lemma),
            sense,
            probability,
        }
    }

    /// Adds the readings of a word, unless there are none or it already has some.
    pub fn add_word(&mut self, form: &str, place: Place, readings: Vec<HomographReading>) {
        if !readings.is_empty() {
            self.readings
                .entry(form_key(form, place))
                .or_insert(readings);
        }
    }

    pub fn add_abbreviations(
        &mut self,
        expansions: &Expansions,
        model: &Model,
        candidates: &mut CandidateStage,
    ) {
        let lexicon = model.lexicon();
        for (lower, meanings) in &expansions.0 {
            let first_sense = self.reserve_senses(meanings.len() + 1);
            let meanings: Vec<_> = (first_sense + 1..).zip(meanings).collect();
            self.add_cues(&meanings);
            let capitalized = lexicon.orthography().writing.capitalized(lower);
            let places = [Place::Inner, Place::Start];
            let words = places.map(|place| [(lower, place), (&capitalized, place)]);
            for (form, place) in words.concat() {
                candidates.look_up_in_places(&[form], [place]);
                let mut row = Vec::new();
                for tag in candidates
                    .of(0)
                    .map(|id| candidates.cache().candidate(id).tag)
                {
                    let is_short = lexicon.tags[tag].is_abbreviation() || lower.ends_with('.');
                    if !is_short || lexicon.tags[tag].upos == "PROPN" {
                        continue;
                    }
                    let total = 1.0 + EXPANSION_ODDS * meanings.len() as f32;
                    row.push(self.reading(tag, lower, 0, 1.0 / total));
                    for &(sense, (lemma, _)) in &meanings {
                        row.push(self.reading(tag, lemma, sense, EXPANSION_ODDS / total));
                    }
                }
                self.add_word(form, place, row);
            }
        }
    }

    /// Cues for different meanings cancel each other, which leaves the abbreviation as it is.
    fn add_cues(&mut self, meanings: &[(u32, (&String, &Expansion))]) {
        for &(own, (_, meaning)) in meanings {
            for (&cue, &(sense, _)) in meaning
                .cues
                .iter()
                .flat_map(|cue| meanings.iter().map(move |other| (cue, other)))
            {
                let weight = if sense == own {
                    CUE_WEIGHT
                } else {
                    -CUE_WEIGHT
                };
                self.cue_weights.insert(sense_key(sense, cue), weight);
            }
        }
    }

    pub fn finish(self, learned: Vec<(Key, f32)>) -> Option<Homographs> {
        let weights = learned.into_iter().chain(self.cue_weights);
        (!self.readings.is_empty()).then(|| Homographs {
            readings: self.readings.into_iter().collect(),
            lemmas: self.lemmas.iter().collect(),
            weights: weights
                .map(|(key, weight)| (key, weight.to_bits()))
                .collect(),
        })
    }
}
