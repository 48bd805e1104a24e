//! Measures the learner by hiding known lexemes from it.

use std::collections::BTreeSet;
use std::fmt;

use flexia_core::dictionary::{Dictionary, Entries};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::counts::Frequencies;
use crate::inventory::{ParadigmInventory, folded};
use crate::learner::{Learner, Thresholds};

/// One lemma in this many is hidden.
const HIDDEN_ONE_IN: u64 = 10;

/// How many of the hidden lemmas the learner recovers.
#[derive(Clone, Copy, Debug, Default)]
pub struct HeldOutScores {
    /// The hidden lemmas with a form that occurs and that no other lemma has.
    pub occurring: usize,
    /// Those of them that have as many forms and occurrences as the thresholds require.
    pub learnable: usize,
    /// The lexemes that were proposed for the forms of hidden lemmas.
    pub proposed: usize,
    /// The proposals with the right lemma, with the right forms too, and with the right tags too.
    pub right: [usize; 3],
}

/// The choice depends only on the letters, so every run hides the same lemmas.
fn is_hidden(lemma: &str) -> bool {
    let mix = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    (lemma.bytes().fold(0xcbf2_9ce4_8422_2325, mix) >> 20).is_multiple_of(HIDDEN_ONE_IN)
}

/// Hides a tenth of the dictionary's lemmas, and scores the proposals for their forms.
pub fn evaluate(
    dictionary: &Dictionary,
    counts: &Frequencies,
    thresholds: Thresholds,
) -> HeldOutScores {
    let (mut known, mut entries) = (FxHashSet::default(), Entries::default());
    // The lemma and paradigm of the lexemes of each hidden form.
    let mut answers = FxHashMap::default();
    let mut evidence = FxHashMap::<String, (usize, f64)>::default();
    for (word, count) in counts.iter() {
        dictionary.look_up(word, &mut entries);
        let lexemes = BTreeSet::from_iter(entries.iter().map(|entry| {
            let stem = entries.stem(entry);
            let lemma = folded(dictionary, &dictionary.listed_lemma(entry.cell, stem));
            (lemma, dictionary.paradigm_number(entry.cell))
        }));
        if lexemes.iter().any(|own| !is_hidden(&own.0)) {
            known.insert(word);
        } else if let Some((lemma, ..)) = lexemes.first() {
            let own = evidence.entry(lemma.clone()).or_default();
            *own = (own.0 + 1, own.1 + count);
            answers.insert(word, lexemes);
        }
    }
    let inventory = ParadigmInventory::new(dictionary, counts, |lemma| !is_hidden(lemma));
    let learner = Learner::new(dictionary, counts, &inventory, known);
    let proposals = learner.propose(thresholds, |word| answers.contains_key(word));
    let is_enough =
        |own: &&(usize, f64)| own.0 >= thresholds.min_forms && own.1 >= thresholds.min_count;
    let mut scores = HeldOutScores {
        occurring: evidence.len(),
        learnable: evidence.values().filter(is_enough).count(),
        proposed: proposals.len(),
        right: [0; 3],
    };
    let forms = |paradigm| {
        let cells = dictionary.cells_of(paradigm);
        BTreeSet::from_iter(cells.map(|cell| folded(dictionary, &dictionary.form(cell, "\t"))))
    };
    let mut recovered = FxHashSet::default();
    for proposal in &proposals {
        let lemma = folded(dictionary, &proposal.lemma);
        let lexemes = proposal
            .forms
            .iter()
            .filter_map(|form| answers.get(&*form.0));
        let right = lexemes.flatten().filter(|own| own.0 == lemma);
        let right = BTreeSet::from_iter(right.map(|own| own.1));
        if !right.is_empty() && recovered.insert(lemma) {
            let proposed = forms(proposal.paradigm);
            scores.right[0] += 1;
            scores.right[1] += usize::from(right.iter().any(|&own| forms(own) == proposed));
            scores.right[2] += usize::from(right.contains(&proposal.paradigm));
        }
    }
    scores
}

impl fmt::Display for HeldOutScores {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "hidden lemmas that occur: {}", self.occurring)?;
        writeln!(out, "with enough evidence:     {}", self.learnable)?;
        writeln!(out, "proposals:                {}", self.proposed)?;
        writeln!(out, "{:24}precision  recall  recall of all", "")?;
        let names = ["lemma", "lemma and forms", "lemma, forms and tags"];
        for (name, right) in names.into_iter().zip(self.right) {
            let [precision, recall, of_all] = [self.proposed, self.learnable, self.occurring]
                .map(|total| 100.0 * right as f64 / total.max(1) as f64);
            writeln!(out, "{name:24}{precision:8.1}%{recall:7.1}%{of_all:14.1}%")?;
        }
        Ok(())
    }
}
