//! The annotator's requests to split and join words and sentences, and to correct a form.

use flexia_core::base::tag::EMPTY;
use serde::{Deserialize, Serialize};

use super::apply::BoundaryPlan;
use super::columns::WordColumns;
use super::deciding::ChangedNeighbour;
use super::decision::checked_text;
use super::edit::{BoundaryKind, ReviewEdit};
use super::refusal::ReviewRefusal;
use super::state::Review;

/// A join is with the next word or sentence, and a split sentence starts anew at the word.
#[derive(Deserialize)]
pub(super) struct BoundaryRequest {
    kind: BoundaryKind,
    word: usize,
    /// The corrected form, or the parts of a split word separated by spaces.
    #[serde(default)]
    text: String,
    #[serde(default)]
    as_multiword: bool,
}

impl BoundaryRequest {
    fn forms(&self) -> Result<Vec<String>, String> {
        let parts: Vec<_> = match self.kind {
            BoundaryKind::CorrectForm => vec![self.text.trim()],
            BoundaryKind::SplitWord => self.text.split_whitespace().collect(),
            _ => Vec::new(),
        };
        if self.kind == BoundaryKind::SplitWord && parts.len() < 2 {
            return Err("Type a space at each place where the word is to be split.".into());
        }
        parts
            .iter()
            .map(|part| checked_text(part, "form"))
            .collect()
    }
}

#[derive(Serialize)]
pub(super) struct BoundaryOutcome {
    /// The new forms of the words that have changed.
    forms: Vec<String>,
    neighbours: Vec<ChangedNeighbour>,
}

impl Review {
    /// Makes the change, pre-annotates any new words, and tags their sentences again.
    pub fn change_boundary(
        &mut self,
        request: &BoundaryRequest,
    ) -> Result<BoundaryOutcome, ReviewRefusal> {
        let (kind, treebank) = (request.kind, &self.file.treebank);
        let found = treebank.word(request.word);
        let (sentence, index) = found.ok_or_else(|| ReviewRefusal::no_such_word(request.word))?;
        let forms = request.forms().map_err(ReviewRefusal::Invalid)?;
        if forms == [&*sentence.words[index].form] {
            return Err(ReviewRefusal::Invalid("The form is unchanged.".into()));
        }
        let next_sentence = sentence.first_word + sentence.words.len();
        let plan = BoundaryPlan {
            kind,
            words: match kind {
                BoundaryKind::JoinWords => request.word..request.word + 2,
                BoundaryKind::JoinSentences => next_sentence..next_sentence + 1,
                _ => request.word..request.word + 1,
            },
            forms: forms.iter().map(String::as_str).collect(),
            as_multiword: request.as_multiword,
        };
        let next = treebank
            .word(next_sentence)
            .filter(|_| kind == BoundaryKind::JoinSentences);
        let mut earlier = self.predictions(&sentence);
        earlier.extend(next.iter().flat_map(|(next, _)| self.predictions(next)));
        // A file whose annotation has no XPOS gets none for the new words either.
        let has_xpos = sentence
            .words
            .iter()
            .any(|word| word.columns.reading.xpos != EMPTY);

        self.transact(None, |review, made| {
            let (treebank, count) = (&mut review.file.treebank, forms.len().max(1));
            let guesses = |forms: &[&str]| {
                let mut readings = review.retagger.guess(forms);
                readings
                    .iter_mut()
                    .filter(|_| !has_xpos)
                    .for_each(|own| own.xpos = EMPTY.into());
                let new = readings.into_iter().skip(index).take(count);
                new.map(WordColumns::guess).collect()
            };
            let text = treebank
                .planned_text(&plan, guesses)
                .map_err(ReviewRefusal::Invalid)?;
            let keys = match kind.replaces_words() {
                true => treebank.new_keys(count),
                false => vec![treebank.key_of(plan.words.start)],
            };
            let change = treebank
                .replace_words(&plan, &text, keys)
                .map_err(ReviewRefusal::Invalid)?;
            let forms = change.after.forms().into_iter().map(String::from).collect();
            made.push(ReviewEdit::Boundary(change));

            let second_half = (kind == BoundaryKind::SplitSentence).then_some(request.word);
            let starts = [sentence.first_word].into_iter().chain(second_half);
            let changed: Vec<_> = starts.filter_map(|word| treebank.word(word)).collect();
            let neighbours = (changed.into_iter())
                .flat_map(|(sentence, _)| review.update_guesses(sentence, &earlier, made))
                .collect();
            Ok(BoundaryOutcome { forms, neighbours })
        })
    }
}
