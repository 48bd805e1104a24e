//! A proposed lexeme, and the table in which a person reads and corrects it.

use std::fmt::Write;

/// The number of forms that the table shows as evidence.
const SHOWN_FORMS: usize = 6;

/// A new lexeme, with the evidence for it.
#[derive(Clone, Debug)]
pub struct Proposal {
    /// The new lemma. A name has a capital.
    pub lemma: String,
    /// A known lemma with the same paradigm.
    pub like: String,
    /// The dictionary's grammemes for the lemma.
    pub class: String,
    /// The posterior probability of this lemma and word class.
    pub confidence: f64,
    /// The unknown forms that occur, with their counts, most frequent first.
    pub forms: Vec<(String, f64)>,
    /// The number of the paradigm in the dictionary.
    pub(crate) paradigm: usize,
}

impl Proposal {
    /// The sum of the counts of its forms.
    pub fn count(&self) -> f64 {
        self.forms.iter().map(|form| form.1).sum()
    }
}

/// A count as a whole number, or a relative frequency with three significant digits.
fn shown(count: f64) -> String {
    match count >= 100.0 || count.fract() == 0.0 {
        true => format!("{count:.0}"),
        false => format!("{count:.2e}"),
    }
}

/// The tab-separated table that `dict build` and `--user-dict` accept. They read only its first two
/// columns.
pub fn proposal_table(proposals: &[Proposal]) -> String {
    let mut table = String::from("lemma\tlike\tclass\tconfidence\tcount\tevidence\n");
    for own in proposals {
        let forms = own.forms.iter().take(SHOWN_FORMS);
        let forms = Vec::from_iter(forms.map(|(form, count)| format!("{form} {}", shown(*count))));
        let (count, evidence) = (shown(own.count()), forms.join(", "));
        let Proposal {
            lemma,
            like,
            class,
            confidence,
            ..
        } = own;
        writeln!(
            table,
            "{lemma}\t{like}\t{class}\t{confidence:.2}\t{count}\t{evidence}"
        )
        .expect("writing to a string cannot fail");
    }
    table
}
