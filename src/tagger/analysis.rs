//! Words out of context, and the probability of a sentence.

use super::cache::Candidate;
use super::candidates::origin;
use super::readings::Pick;
use super::{Engine, KEPT_WORDS, Readings, Tagger};
use crate::base::tag::{EMPTY, Tag};
use crate::lexicon::{Origin, Place};

/// The least probability at which a reading that no entry vouches for is listed.
const LEAST_GUESS: f32 = 0.005;

impl Tagger {
    /// Every reading of a word out of context, the likeliest first. The probabilities sum to 1.
    ///
    /// ```
    /// let mut tagger = flexia::Tagger::new(&flexia::Model::bundled("ru")?);
    /// let readings = tagger.analyze("стали");
    /// assert!(readings.iter().any(|reading| reading.lemma() == "стать"));
    /// assert!(readings.iter().any(|reading| reading.lemma() == "сталь"));
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn analyze(&mut self, word: &str) -> Readings<'_> {
        self.look_up(&[word]);
        self.picks.clear();
        self.alternatives.clear();
        let own = self.slots[0].candidates.clone();
        if self.cache.candidates[own.start as usize].origin == Origin::User {
            own.for_each(|number| {
                self.list(
                    number,
                    libm::expf(self.cache.candidates[number as usize].score),
                )
            });
        } else {
            self.list_readings(word);
        }
        let total: f32 = self.picks.iter().filter_map(|pick| pick.probability).sum();
        self.picks.iter_mut().for_each(|pick| {
            pick.probability = pick.probability.map(|probability| probability / total)
        });
        self.picks.sort_by(|a, b| {
            b.probability
                .unwrap_or(0.0)
                .total_cmp(&a.probability.unwrap_or(0.0))
        });
        Readings::new(self)
    }

    fn list_readings(&mut self, form: &str) {
        let (word, vector) = (self.recall(0, form), self.vector(0));
        self.propose(word, &vector);
        self.score(word, &vector);
        self.scratch.proposals.prune(f32::INFINITY, usize::MAX);
        let (model, word) = (self.model.clone(), self.words[word].clone());
        let lexicon = &model.0.lexicon;
        let entries = word.entries.iter().filter(|_| word.is_in_dictionary());
        let tags = entries.flat_map(|entry| {
            model
                .dictionary()
                .map_or(&[][..], |dictionary| dictionary.tags(entry.cell))
                .iter()
                .map(move |&tag| (entry, tag))
        });
        let (mut vouched, mut foreign) = (Vec::new(), Vec::new());
        for (entry, tag) in tags {
            match lexicon.corpus.affinities.get(tag as usize).first() {
                Some(affinity) => vouched.push(affinity.tag),
                None => foreign.extend(
                    model
                        .dictionary()
                        .into_iter()
                        .flat_map(|own| own.readings(tag))
                        .map(|reading| (entry, reading)),
                ),
            }
        }
        for proposal in self.scratch.proposals.list.clone() {
            let weight = libm::expf(proposal.score);
            if proposal.count > 0 || vouched.contains(&proposal.tag) || weight >= LEAST_GUESS {
                for (lemma, share) in self.lemmas(0, form, proposal.tag) {
                    let lemma = self.cache.add_lemma(&lemma);
                    let candidate = Candidate {
                        tag: proposal.tag,
                        score: 0.0,
                        lemma,
                        written: 0,
                        origin: origin(&word, &proposal),
                    };
                    let number = self.cache.add_candidate(candidate);
                    self.list(number, weight * share);
                }
            }
        }
        // Readings of a kind that the treebank never showed have only the mapping to speak for them.
        for (entry, (upos, feats)) in foreign {
            let (lemma, written) = (
                self.cache.add_lemma(word.entries.lemma(entry)),
                self.cache.add_tag(Tag::new(upos, EMPTY, feats)),
            );
            let number = self.cache.add_candidate(Candidate {
                tag: Default::default(),
                score: 0.0,
                lemma,
                written,
                origin: Origin::Dictionary,
            });
            self.list(number, 1e-6);
        }
    }

    /// Lists a reading, or adds its weight to one that differs only in XPOS.
    fn list(&mut self, candidate: u32, weight: f32) {
        let columns = |number| {
            (
                self.cache.lemma(number),
                &self.tag_of(number).upos,
                &self.tag_of(number).feats,
            )
        };
        match self
            .picks
            .iter()
            .position(|pick| columns(pick.candidate) == columns(candidate))
        {
            Some(at) => {
                self.picks[at].probability = self.picks[at].probability.map(|own| own + weight)
            }
            None => self.picks.push(Pick {
                candidate,
                probability: Some(weight),
                alternatives: 0..0,
            }),
        }
    }

    /// The natural logarithm of p(word|tag)·p(tag|history), summed over all paths, with the end of the sentence.
    pub(crate) fn log_probability<S: AsRef<str>>(&mut self, forms: &[S]) -> f64 {
        self.look_up(forms);
        let engine = std::mem::replace(&mut self.options.engine, Engine::Hmm);
        self.fill_lattice();
        let mut total = self.weigh(1.0);
        self.options.engine = engine;
        // The lattice holds p(t|w)/p(t) up to a factor for each word; p(w|t) is that, normalized, times p(w).
        for (at, form) in forms.iter().enumerate() {
            let sum: f32 = self
                .cache
                .candidates(&self.slots[at].candidates)
                .iter()
                .map(|candidate| libm::expf(candidate.score))
                .sum();
            total += self.log_unigram(form.as_ref()) - libm::log(sum.into());
        }
        total
    }

    /// Unseen words get the share that words seen once had: half of it evenly over the dictionary's forms, and the rest
    /// over all strings, at five bits a letter.
    fn log_unigram(&mut self, form: &str) -> f64 {
        let (lexicon, word) = (&self.model.0.lexicon, &mut self.words[KEPT_WORDS]);
        lexicon.read(form, Place::Inner, word);
        let facts = &lexicon.corpus.facts;
        let unseen = (facts.singletons as f64 + 1.0) / (facts.words as f64 + 2.0);
        match &lexicon.dictionary {
            _ if word.count > 0 => {
                libm::log((1.0 - unseen) * f64::from(word.count) / facts.words as f64)
            }
            Some(dictionary) if word.is_in_dictionary() => {
                libm::log(unseen / 2.0 / dictionary.card().forms as f64)
            }
            _ => {
                libm::log(unseen / 2.0) - (word.lower.chars().count() + 1) as f64 * libm::log(32.0)
            }
        }
    }
}
