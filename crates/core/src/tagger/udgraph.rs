//! Tagging of `udgraph` sentences, the type that the `conllu` crate reads and writes.

use udgraph::graph::Sentence;
use udgraph::token::Tokens;

use super::Tagger;
use crate::base::goeswith::PartFinder;
use crate::base::tag::{EXT_POS, features};

impl Tagger {
    /// Sets the lemma, UPOS and features of each word in a sentence read by the `conllu` crate, and
    /// the XPOS if the model predicts it. This method requires the Cargo feature `conllu`.
    ///
    /// ```
    /// use conllu::io::{ReadSentence, Reader};
    ///
    /// let rows = "1\tКошки\n2\tспят\n\n";
    /// let mut sentence = Reader::new(rows.as_bytes()).read_sentence()?.unwrap();
    /// flexia::Tagger::new(&flexia::Model::bundled("ru")?).tag_in_place(&mut sentence);
    /// let verb = sentence[2].token().unwrap();
    /// assert_eq!((verb.lemma(), verb.upos()), (Some("спать"), Some("VERB")));
    /// assert_eq!(verb.features()["Number"], "Plur");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// Parts joined by `goeswith` are tagged as one word, as in `flexia tag`. The first part gets
    /// the reading and `Typo=Yes`, and the others get only the UPOS `X`.
    ///
    /// ```
    /// # use conllu::io::{ReadSentence, Reader};
    /// let rows = "1\tбиб\t_\t_\t_\t_\t0\troot\n2\tлиотеку\t_\t_\t_\t_\t1\tgoeswith\n\n";
    /// let mut sentence = Reader::new(rows.as_bytes()).read_sentence()?.unwrap();
    /// flexia::Tagger::new(&flexia::Model::bundled("ru")?).tag_in_place(&mut sentence);
    /// let [first, later] = [1, 2].map(|id| sentence[id].token().unwrap());
    /// assert_eq!(first.lemma(), Some("библиотека"));
    /// assert_eq!(first.features()["Typo"], "Yes");
    /// assert_eq!((later.lemma(), later.upos()), (None, Some("X")));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// The head of a `fixed` relation keeps its `ExtPos`.
    ///
    /// ```
    /// # use conllu::io::{ReadSentence, Reader};
    /// let rows = "1\tкот\t_\t_\t_\tExtPos=ADV\t0\troot\n2\tнаплакал\t_\t_\t_\t_\t1\tfixed\n\n";
    /// let mut sentence = Reader::new(rows.as_bytes()).read_sentence()?.unwrap();
    /// flexia::Tagger::new(&flexia::Model::bundled("ru")?).tag_in_place(&mut sentence);
    /// assert_eq!(sentence[1].token().unwrap().features()["ExtPos"], "ADV");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn tag_in_place(&mut self, sentence: &mut Sentence) {
        let forms: Vec<_> = sentence.tokens().map(|token| token.form()).collect();
        let is_later_part = later_parts(sentence);
        let readings = if is_later_part.contains(&true) {
            self.complete_split(&forms, &[], |at| is_later_part[at])
        } else {
            self.tag(&forms)
        };
        let has_xpos = readings.iter().any(|reading| reading.xpos().is_some());
        let fixed_heads = fixed_heads(sentence);
        let tokens = (1..).zip(sentence.tokens_mut()).zip(is_later_part);
        for (((id, token), is_later_part), reading) in tokens.zip(readings) {
            let ext_pos = token.features().get(EXT_POS).cloned();
            token.set_lemma(Some(reading.lemma()).filter(|_| !is_later_part));
            token.set_upos(Some(reading.upos()));
            token.set_features(features(reading.feats()).collect());
            if let Some(ext_pos) = ext_pos.filter(|_| fixed_heads.contains(&id)) {
                token.features_mut().insert(EXT_POS.into(), ext_pos);
            }
            if reading.xpos().is_some() || (is_later_part && has_xpos) {
                token.set_xpos(reading.xpos());
            }
        }
    }
}

/// The IDs of the words that head a `fixed` relation. UD requires `ExtPos` on them.
fn fixed_heads(sentence: &Sentence) -> Vec<usize> {
    let graph = sentence.dep_graph();
    let edges = (1..sentence.len()).filter_map(|id| graph.head(id));
    let is_fixed = |relation: &str| relation.split(':').next() == Some("fixed");
    let fixed = edges.filter(|edge| edge.relation().is_some_and(is_fixed));
    fixed.map(|edge| edge.head()).collect()
}

/// For each word, whether `goeswith` makes it a continuation of the previous word.
fn later_parts(sentence: &Sentence) -> Vec<bool> {
    let (graph, mut parts) = (sentence.dep_graph(), PartFinder::default());
    let is_later_part = |id| {
        let edge = graph.head(id);
        let relation = edge.as_ref().and_then(|edge| edge.relation());
        parts.is_later_part(relation.unwrap_or_default(), || {
            edge.as_ref().map(|edge| edge.head())
        })
    };
    // Node 0 is the root.
    (1..sentence.len()).map(is_later_part).collect()
}

#[cfg(test)]
mod tests {
    use conllu::io::{ReadSentence, Reader};

    use super::*;

    #[test]
    fn only_relations_to_the_word_just_before_join_parts() {
        let edges = [
            (2, "goeswith", false),
            (0, "root", false),
            (2, "goeswith", true),
            (2, "goeswith:typo", true),
            (2, "obj", false),
            (2, "goeswith", false),
        ];
        let mut rows = String::new();
        for (id, (head, relation, _)) in (1..).zip(edges) {
            rows += &format!("{id}\tw\t_\t_\t_\t_\t{head}\t{relation}\n");
        }
        let sentence = Reader::new(rows.as_bytes()).read_sentence().unwrap();
        assert_eq!(later_parts(&sentence.unwrap()), edges.map(|edge| edge.2));
    }
}
