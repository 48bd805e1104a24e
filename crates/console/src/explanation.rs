//! One sentence's lattice as a table or a drawing, for `flexia explain`.

use askama::Template;
use flexia_core::base::tag::{EMPTY, features};
use flexia_core::tagger::Inspected;

use super::terminal::printable;

/// The words of a sentence with their best candidates.
pub struct Explanation(Vec<ExplainedWord>);

impl Explanation {
    /// Keeps at most `limit` candidates of each word.
    pub fn new(forms: &[&str], lattice: Vec<Vec<Inspected>>, limit: usize) -> Self {
        let explain = |(form, candidates): (&&str, _)| ExplainedWord::new(form, candidates, limit);
        Self(forms.iter().zip(lattice).map(explain).collect())
    }

    pub fn table(&self) -> String {
        table(&self.0)
    }

    pub fn svg(&self) -> askama::Result<String> {
        Drawing::new(&self.0).render()
    }
}

/// A word, and the candidates that are shown of it: the chosen one, then the best of the rest.
struct ExplainedWord {
    form: String,
    candidates: Vec<Inspected>,
    hidden: usize,
}

impl ExplainedWord {
    fn new(form: &str, mut candidates: Vec<Inspected>, limit: usize) -> Self {
        candidates.sort_by(|a, b| {
            let chosen_first = b.is_chosen.cmp(&a.is_chosen);
            chosen_first.then(b.total().total_cmp(&a.total()))
        });
        let hidden = candidates.len().saturating_sub(limit);
        candidates.truncate(limit);
        // Only differences within a word matter, so scores are shown relative to its chosen tag.
        let chosen = &candidates[0];
        let (lexical, context, transitions) = (chosen.lexical, chosen.context, chosen.transitions);
        for candidate in &mut candidates {
            candidate.lexical -= lexical;
            candidate.context -= context;
            candidate.transitions -= transitions;
            candidate.lemma = printable(&candidate.lemma);
        }
        Self {
            form: printable(form),
            candidates,
            hidden,
        }
    }
}

/// How a candidate is shown.
trait ShownCandidate {
    fn total(&self) -> f32;
    fn label(&self) -> String;
    fn values(&self) -> String;
}

impl ShownCandidate for Inspected {
    fn total(&self) -> f32 {
        self.lexical + self.context + self.transitions
    }

    fn label(&self) -> String {
        match self.tag.xpos.as_str() {
            EMPTY => printable(&self.tag.upos),
            xpos => printable(&format!("{} ({xpos})", self.tag.upos)),
        }
    }

    /// The features in short form: each value, or the name if the value is `Yes`.
    fn values(&self) -> String {
        let short = |(name, value)| if value == "Yes" { name } else { value };
        let values: Vec<_> = features(&self.tag.feats).map(short).collect();
        printable(&values.join(" "))
    }
}

fn column_width<'a>(cells: impl Iterator<Item = &'a String>) -> usize {
    let widths = cells.map(|cell| cell.chars().count());
    widths.fold("lemma".len(), usize::max)
}

fn table(words: &[ExplainedWord]) -> String {
    let form_width = column_width(words.iter().map(|word| &word.form));
    let candidates = words.iter().flat_map(|word| &word.candidates);
    let lemma_width = column_width(candidates.map(|candidate| &candidate.lemma));
    let mut text = format!(
        "{:form_width$}    {:lemma_width$}      p  lexical  context  neighbours   total  tag\n",
        "word", "lemma"
    );
    for word in words {
        for candidate in &word.candidates {
            let (form, mark) = if candidate.is_chosen {
                (word.form.as_str(), '*')
            } else {
                ("", ' ')
            };
            let lemma = &candidate.lemma;
            text += &format!("{form:form_width$}  {mark} {lemma:lemma_width$}  ");
            text += &format!(
                "{:.3}  {:+7.1}  {:+7.1}  {:+10.1}  {:+6.1}  {} {}\n",
                candidate.probability,
                candidate.lexical,
                candidate.context,
                candidate.transitions,
                candidate.total(),
                candidate.label(),
                printable(&candidate.tag.feats)
            );
        }
        if word.hidden > 0 {
            text += &format!("{:form_width$}    and {} more\n", "", word.hidden);
        }
    }
    text
}

/// The lattice as a column of boxes for each word. All lengths are in pixels.
#[derive(Template)]
#[template(path = "lattice.svg")]
struct Drawing<'a> {
    /// Each with its left edge and its width.
    columns: Vec<(&'a ExplainedWord, usize, usize)>,
    width: usize,
    height: usize,
}

impl<'a> Drawing<'a> {
    const GAP: usize = 36;
    const TOP: usize = 44;
    const ROW: usize = 72;
    const BOTTOM: usize = 24;
    const PADDING: usize = 8;
    /// SVG cannot measure text, so these estimate a character's width in the template's fonts.
    const FORM_CHARACTER: usize = 10;
    const LEMMA_CHARACTER: usize = 8;
    const FEATURE_CHARACTER: usize = 6;
    /// Characters that the probability and the spaces take on a lemma's line.
    const PROBABILITY_CHARACTERS: usize = 7;
    /// The line of scores that every candidate but the chosen one has.
    const SCORES_WIDTH: usize = 224;

    fn new(words: &'a [ExplainedWord]) -> Self {
        let mut columns = Vec::new();
        let mut left = Self::GAP / 2;
        let mut rows = 0;
        for word in words {
            let width = Self::text_width(word) + 2 * Self::PADDING;
            columns.push((word, left, width));
            left += width + Self::GAP;
            rows = rows.max(word.candidates.len());
        }
        Self {
            columns,
            width: left,
            height: Self::TOP + Self::ROW * rows + Self::BOTTOM,
        }
    }

    fn text_width(word: &ExplainedWord) -> usize {
        let mut width = Self::FORM_CHARACTER * word.form.chars().count();
        if word.candidates.len() > 1 {
            width = width.max(Self::SCORES_WIDTH);
        }
        for candidate in &word.candidates {
            let names = candidate.lemma.chars().count() + candidate.label().len();
            width = width.max(Self::LEMMA_CHARACTER * (names + Self::PROBABILITY_CHARACTERS));
            width = width.max(Self::FEATURE_CHARACTER * candidate.values().len());
        }
        width
    }
}
