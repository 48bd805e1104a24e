//! Sentences of the `conllu` crate.

use udgraph::graph::Sentence;
use udgraph::token::Tokens;

use super::Tagger;
use crate::base::tag::features;

impl Tagger {
    /// Sets the lemma, UPOS and features of a sentence that the `conllu` crate has read, and XPOS if the model has it.
    /// It needs the Cargo feature `conllu`.
    ///
    /// ```
    /// use conllu::io::{ReadSentence, Reader};
    ///
    /// let mut sentence = Reader::new("1\tКошки\n2\tспят\n\n".as_bytes()).read_sentence()?.unwrap();
    /// flexia::Tagger::new(&flexia::Model::bundled("ru")?).tag_in_place(&mut sentence);
    /// let verb = sentence[2].token().unwrap();
    /// assert_eq!((verb.lemma(), verb.upos()), (Some("спать"), Some("VERB")));
    /// assert_eq!(verb.features()["Number"], "Plur");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn tag_in_place(&mut self, sentence: &mut Sentence) {
        let readings = self.tag(
            &sentence
                .tokens()
                .map(|token| token.form())
                .collect::<Vec<_>>(),
        );
        for (token, reading) in sentence.tokens_mut().zip(readings.iter()) {
            token.set_lemma(Some(reading.lemma()));
            token.set_upos(Some(reading.upos()));
            token.set_features(features(reading.feats()).collect());
            if let Some(xpos) = reading.xpos() {
                token.set_xpos(Some(xpos));
            }
        }
    }
}
