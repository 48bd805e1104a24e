//! The words of a phrase, with their readings and what those cost there.

use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::ops::Bound;
use std::rc::Rc;

use super::cache::{CachedWord, WordCache};
use super::split::{PhrasePiece, PieceKind};
use crate::base::orthography::{Capitals, is_capital, is_letter};
use crate::dictionary::grammar::bundle::{Atom, ud};
use crate::inflection::compounds::TypedWord;
use crate::inflection::hypotheses::WordSetting;
use crate::inflection::language::Language;
use crate::inflection::lexeme::WordHypothesis;
use crate::inflection::request::FormRequest;
use crate::lexicon::word_key;

// The costs of disagreeing with the tagger when it has read a context.
const OTHER_CASE_COST: f32 = 1.5;
const OTHER_NUMBER_COST: f32 = 1.0;
const OTHER_GENDER_COST: f32 = 0.3;
const OTHER_CLASS_COST: f32 = 1.5;
/// The share of those costs that applies to a phrase on its own.
const WEIGHT_WITHOUT_CONTEXT: f32 = 0.3;
/// A part of a name has to change to the requested gender.
const GENDER_CHANGE_COST: f32 = 2.5;
/// The weight of the log odds against a noun's number, and the most that they cost.
const NUMBER_WEIGHT: f32 = 0.7;
const MAX_NUMBER_COST: f32 = 3.0;
/// A reading is plausible if it costs no more than this.
const MAX_PLAUSIBLE_COST: f32 = 2.5;

pub(super) struct PhraseWord<'t, 'a> {
    pub piece: PhrasePiece,
    pub text: &'t str,
    pub lower: String,
    setting: WordSetting,
    /// Found on first use, since most words after the head are never looked at.
    cached: OnceCell<Rc<CachedWord<'a>>>,
    pub is_particle: OnceCell<bool>,
    capitals: Capitals,
}

pub(in crate::inflection) struct TaggedPhrase<'t, 'a> {
    pub(super) text: &'t str,
    pub(super) words: Vec<PhraseWord<'t, 'a>>,
    pub(super) language: Language<'a>,
    cache: &'t WordCache<'a>,
    pub(super) has_context: bool,
    /// Whether the user says that it is a person's name.
    pub(super) is_name: bool,
    /// Whether its dictionary form is wanted, so that it is probably in another.
    pub(super) is_normalized: bool,
    /// The gender that the user gives for a name.
    gender: Atom,
}

impl<'t, 'a> TaggedPhrase<'t, 'a> {
    pub fn new(
        text: &'t str,
        pieces: Vec<PhrasePiece>,
        has_context: bool,
        request: &FormRequest,
        (language, cache): (Language<'a>, &'t WordCache<'a>),
    ) -> Self {
        let has_capitals = text.chars().any(is_capital);
        let mut setting = WordSetting {
            is_inner: false,
            is_shouted: pieces.len() > 1
                && !text
                    .chars()
                    .any(|letter| is_letter(letter) && !is_capital(letter)),
            is_lower_case_phrase: !has_capitals && pieces.len() > 1,
            has_name: !has_capitals && pieces.iter().any(|piece| piece.upos == ud::PROPN),
            is_name: request.options.is_name,
        };
        let word = |piece: PhrasePiece| {
            let text = &text[piece.range.clone()];
            let own = setting;
            setting.is_inner |= piece.kind != PieceKind::Opening;
            PhraseWord {
                lower: language.lowered(text),
                piece,
                text,
                setting: own,
                cached: OnceCell::new(),
                is_particle: OnceCell::new(),
                capitals: Capitals::of(text),
            }
        };
        Self {
            words: pieces.into_iter().map(word).collect(),
            text,
            language,
            cache,
            has_context,
            is_name: request.options.is_name,
            is_normalized: request.is_for_base_form,
            gender: request.wanted.get(ud::GENDER),
        }
    }

    pub(super) fn cached(&self, at: usize) -> &CachedWord<'a> {
        let word = &self.words[at];
        word.cached.get_or_init(|| match word.piece.kind {
            PieceKind::Word => self.cache.get(word.text, word.setting, &self.language),
            _ => CachedWord::new(TypedWord::opaque(word.text, &self.language)),
        })
    }

    pub(super) fn typed(&self, at: usize) -> &TypedWord<'a> {
        &self.cached(at).typed
    }

    /// The readings of a word. Past the end there are none.
    pub(super) fn readings(&self, at: usize) -> &[WordHypothesis<'a>] {
        match at < self.words.len() {
            true => &self.typed(at).hypotheses,
            false => &[],
        }
    }

    pub(super) fn kind(&self, at: usize) -> Option<PieceKind> {
        self.words.get(at).map(|word| word.piece.kind)
    }

    /// The tagger's part of speech.
    pub(super) fn upos(&self, at: usize) -> Atom {
        self.words
            .get(at)
            .map_or(Atom::NONE, |word| word.piece.upos)
    }

    /// Taggers often take a conjunction in a short phrase for a particle.
    pub(super) fn is_conjunction(&self, at: usize) -> bool {
        let is_listed = || {
            self.readings(at)
                .iter()
                .any(|own| own.tag().upos() == ud::CCONJ)
        };
        self.upos(at) == ud::CCONJ || self.upos(at) == ud::PART && is_listed()
    }

    pub(super) fn is_comma(&self, at: usize) -> bool {
        self.words.get(at).is_some_and(|word| word.text == ",")
    }

    pub(super) fn is_capitalized(&self, at: usize) -> bool {
        let word = self.words.get(at);
        word.is_some_and(|word| word.capitals != Capitals::None)
    }

    /// Whether a word may be part of a name, to judge by its capitals.
    pub(super) fn may_be_name(&self, at: usize) -> bool {
        let is_caseless = |word: &PhraseWord| word.setting.is_lower_case_phrase;
        self.is_name || self.is_capitalized(at) || self.words.get(at).is_some_and(is_caseless)
    }

    /// Whether a word has a plausible reading that passes a test.
    pub(super) fn may_be(&self, at: usize, test: impl Fn(&WordHypothesis<'a>) -> bool) -> bool {
        let is_plausible = |own: &&WordHypothesis| own.cost <= MAX_PLAUSIBLE_COST;
        self.readings(at).iter().filter(is_plausible).any(test)
    }

    pub(super) fn has_lemma_in(&self, reading: &WordHypothesis, lemmas: &BTreeSet<String>) -> bool {
        let first = lemmas
            .range::<str, _>((Bound::Included(&*reading.stem), Bound::Unbounded))
            .next();
        first.is_some_and(|first| first.starts_with(&*reading.stem))
            && lemmas.contains(&reading.lemma(&self.language))
    }

    /// The cost of a reading here.
    pub(super) fn cost(&self, at: usize, reading: &WordHypothesis<'a>) -> f32 {
        let (piece, tag) = (&self.words[at].piece, reading.tag());
        let (own, chosen) = (tag.agreement, piece.agreement);
        let is_noun = [ud::NOUN, ud::PROPN].contains(&piece.upos);
        let differences = [
            (!own.case.allows(chosen.case), OTHER_CASE_COST),
            (!own.number.allows(chosen.number), OTHER_NUMBER_COST),
            (!own.gender.allows(chosen.gender), OTHER_GENDER_COST),
            (
                piece.upos.is_some() && !reading.is_opaque() && is_noun != tag.is_noun(),
                OTHER_CLASS_COST,
            ),
        ];
        let disagreement: f32 = differences
            .iter()
            .filter(|own| own.0)
            .map(|own| own.1)
            .sum();
        let weight = if self.has_context {
            1.0
        } else {
            WEIGHT_WITHOUT_CONTEXT
        };
        let mut cost = reading.cost + weight * disagreement;
        if reading.name_part.is_some() && !own.gender.allows(self.gender) {
            let slots = reading.slots(&self.language, true);
            let can_change = slots
                .iter()
                .any(|slot| slot.tag.agreement.gender == self.gender);
            cost += if can_change {
                GENDER_CHANGE_COST
            } else {
                f32::INFINITY
            };
        }
        cost
    }

    /// The cost of a noun's number, by how often the corpus had the form in it.
    pub(super) fn number_cost(&self, at: usize, number: Atom) -> f32 {
        let word = &self.words[at];
        let [singular, plural] = *self.cached(at).number_counts.get_or_init(|| {
            let (lexicon, mut counts) = (self.language.model.lexicon(), [1.0; 2]);
            for seen in lexicon.corpus.words.get(word_key(&word.lower)) {
                let is_plural = lexicon.tags[seen.tag].feats.contains("Number=Plur");
                counts[usize::from(is_plural)] += seen.count as f32;
            }
            counts
        });
        let ratio = if number == ud::PLUR {
            singular / plural
        } else {
            plural / singular
        };
        (NUMBER_WEIGHT * libm::logf(ratio.max(1.0))).min(MAX_NUMBER_COST)
    }

    /// The cheapest reading of a word, with its cost. `extra` gives a further cost, or `None` for a
    /// reading that does not fit.
    pub(super) fn cheapest(
        &self,
        at: usize,
        extra: impl Fn(&WordHypothesis<'a>) -> Option<f32>,
    ) -> Option<(usize, f32)> {
        let readings = self.readings(at).iter().enumerate();
        let costs =
            readings.filter_map(|(index, own)| Some((index, extra(own)? + self.cost(at, own))));
        costs
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .filter(|own| own.1.is_finite())
    }
}
