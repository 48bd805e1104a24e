//! A parse before it becomes a Python object.

use std::rc::Rc;

/// One tag of a word.
#[derive(Clone)]
pub struct Analysis {
    pub source: Rc<Source>,
    /// A number in the [`TagTable`](super::tags::TagTable).
    pub tag: u32,
    pub score: f64,
}

/// What the tags of one cell share.
pub struct Source {
    pub word: String,
    pub normal_form: String,
    /// The number of the unit that took the last step.
    pub unit: usize,
    pub method: Method,
}

/// How a word was analyzed. It becomes `methods_stack`, from which Python rebuilds the lexeme.
pub enum Method {
    /// The word is this cell of a dictionary lexeme.
    Listed { cell: u32 },
    /// The word inflects like this cell, which is usual for its ending.
    Analogy { cell: u32, ending: String },
    /// The word does not inflect. This is its original spelling.
    Token(String),
    /// A prefix or a particle is attached to another word.
    Attached { base: Rc<Source>, affix: String },
    /// Only the half after the hyphen inflects.
    FixedFirstHalf { first: String, second: Rc<Source> },
    /// Both halves inflect.
    AgreeingHalves {
        first: Rc<Source>,
        second: Rc<Source>,
    },
}

impl Analysis {
    pub fn shares_source(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.source, &other.source)
    }

    /// Whether two analyses give the same tag and normal form to the same word.
    pub fn repeats(&self, other: &Self) -> bool {
        self.tag == other.tag
            && self.source.word == other.source.word
            && self.source.normal_form == other.source.normal_form
    }
}

/// Groups consecutive analyses that have one source.
pub fn by_source(analyses: &[Analysis]) -> impl Iterator<Item = &[Analysis]> {
    analyses.chunk_by(Analysis::shares_source)
}

/// Scales the scores to a sum of 1.
pub fn normalize(analyses: &mut [Analysis]) {
    let total: f64 = analyses.iter().map(|analysis| analysis.score).sum();
    let uniform = 1.0 / analyses.len() as f64;
    for analysis in analyses {
        analysis.score = if total > 0.0 {
            analysis.score / total
        } else {
            uniform
        };
    }
}

/// Sorts by descending score, and keeps the order of ties.
pub fn sort(analyses: &mut [Analysis]) {
    analyses.sort_by(|a, b| b.score.total_cmp(&a.score));
}
