//! Ranking a word's lemma candidates, and then the winner's spellings.

use super::candidates::LemmaCandidates;
use super::query::LemmaQuery;
use super::spelling::Spellings;
use crate::base::orthography::TokenKind;
use crate::store::{Index, stored};

/// The ranker's learned weights: one for each feature, stored as the bits of an `f32`.
#[derive(Clone)]
pub struct Lemmatizer {
    pub weights: Index,
}
stored!(Lemmatizer as lemmatizer { weights: WEIGHTS });

/// Buffers that are reused from word to word.
#[derive(Clone, Default)]
pub struct LemmaScratch {
    pub candidates: LemmaCandidates,
    pub spellings: Spellings,
}

impl Lemmatizer {
    /// The word's lemma.
    pub fn best<'a>(&self, query: LemmaQuery<'a>, scratch: &'a mut LemmaScratch) -> &'a str {
        if let Some(lemma) = query.corpus_lemma().or_else(|| query.cell_lemma()) {
            return query.plurale_tantum_lemma(lemma);
        }
        scratch.candidates.gather(query);
        let winner = scratch.candidates.ranking.best(&self.weights);
        self.spell(query, winner, scratch)
    }

    fn spell<'a>(
        &self,
        query: LemmaQuery<'a>,
        candidate: usize,
        scratch: &'a mut LemmaScratch,
    ) -> &'a str {
        scratch
            .spellings
            .gather(query, &scratch.candidates, candidate);
        let best = scratch.spellings.ranking.best(&self.weights);
        query.plurale_tantum_lemma(scratch.spellings.ranking.text(best))
    }

    /// The best lemma, followed by every other lemma that the corpus or the dictionary has for this
    /// tag. Each comes with its probability.
    pub fn all(&self, query: LemmaQuery, scratch: &mut LemmaScratch) -> Vec<(String, f32)> {
        let best = self.best(query, scratch).to_owned();
        let bare = query.lexicon.bare_lemma(&best);
        // A lexeme's headword is no second lemma beside the one that the treebank uses for it.
        let plain = query.lexicon.corpus.plain_lemmas.as_ref();
        let headword = plain.and_then(|own| own.get(&best, query.tag, || query.word.lower.clone()));
        let headword = headword.map(|own| query.lexicon.bare_lemma(own));
        let mut lemmas = vec![(best, 1.0)];
        if query.word.shape.kind != TokenKind::Word {
            return lemmas;
        }
        scratch.candidates.gather(query);
        let ranking = &mut scratch.candidates.ranking;
        ranking.best(&self.weights);
        let top = ranking.find(&bare).map_or(0.0, |best| ranking.score(best));
        for other in 0..ranking.len() {
            let ranking = &scratch.candidates.ranking;
            let text = ranking.text(other);
            if text != bare
                && Some(text) != headword.as_deref()
                && scratch.candidates.is_attested(other)
            {
                let odds = libm::expf((ranking.score(other) - top).min(0.0));
                let lemma = self.spell(query, other, scratch);
                if lemmas.iter().all(|(known, _)| known != lemma) {
                    lemmas.push((lemma.to_owned(), odds));
                }
            }
        }
        let total: f32 = lemmas.iter().map(|(_, odds)| odds).sum();
        for (_, odds) in &mut lemmas {
            *odds /= total;
        }
        lemmas
    }
}
