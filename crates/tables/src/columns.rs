//! Finding the header of a table, and in it the columns that the user names.

use flexia_core::io::{commonest, excerpt};
use unicode_normalization::UnicodeNormalization;

/// The header is looked for in this many rows.
pub(super) const HEAD_ROWS: usize = 100;
/// The most columns that a message lists.
const LISTED: usize = 100;

/// The values of `--column`: names, or numbers from 1.
pub(super) struct ColumnChoice {
    pub wanted: Vec<String>,
    pub has_header: bool,
}

/// The columns to lemmatize, and the name of the new column for each.
#[derive(Default)]
pub(super) struct ChosenColumns {
    pub positions: Vec<usize>,
    pub added: Vec<String>,
}

/// A row that may be the header.
#[derive(Clone, Copy)]
pub(super) struct HeaderGuess {
    pub row: usize,
    /// It has all the names that are wanted.
    pub has_names: bool,
    /// It is as wide as the table, and so no title.
    pub is_full: bool,
}

impl ColumnChoice {
    fn names(&self) -> impl Iterator<Item = &String> {
        self.wanted.iter().filter(|name| number(name).is_none())
    }

    fn has_names(&self, cells: &[String]) -> bool {
        let is_there = |name: &String| !matching(name, cells).is_empty();
        self.names().all(is_there)
    }

    /// Whether a first row is the header, whatever follows it.
    pub fn is_plainly_header(&self, cells: &[String]) -> bool {
        self.names().next().is_some() && filled_cells(cells) > 1 && self.has_names(cells)
    }

    /// The likeliest header among the first rows of a table, unless all are empty.
    pub fn guess_header(&self, rows: &[Vec<String>]) -> Option<HeaderGuess> {
        let widths = rows.iter().map(|cells| filled_width(cells));
        let usual = commonest(widths.filter(|&width| width > 0));
        let filled = rows.iter().enumerate();
        let filled = filled.filter(|(_, cells)| filled_cells(cells) > 0);
        let guesses = filled.map(|(row, cells)| HeaderGuess {
            row,
            has_names: self.has_names(cells),
            is_full: filled_cells(cells) > 1 && filled_width(cells) >= usual
                || row == 0 && self.is_plainly_header(cells),
        });
        // Of equals, `min_by_key` takes the first.
        guesses.min_by_key(|guess| (!guess.has_names, !guess.is_full))
    }

    /// Whether a table has every column. `header` may be shorter than its `width`.
    pub fn is_met_by(&self, header: &[String], width: usize) -> bool {
        let is_there = |name: &String| {
            number(name).is_some_and(|number| (1..=width).contains(&number))
                || !matching(name, header).is_empty()
        };
        self.wanted.iter().all(is_there)
    }

    /// The error is the cause for a message.
    pub fn choose(&self, header: &[String], width: usize) -> Result<ChosenColumns, String> {
        let mut chosen = ChosenColumns::default();
        for name in &self.wanted {
            let position = match (&matching(name, header)[..], number(name)) {
                ([position], _) => *position,
                (_, Some(number)) if (1..=width).contains(&number) => number - 1,
                ([], _) => {
                    let columns = describe_columns(header, width);
                    return Err(format!("there is no column {name:?}: {columns}"));
                }
                (several, _) => {
                    let numbers = several.iter().map(|position| (position + 1).to_string());
                    return Err(format!(
                        "the columns {} are each named {name:?}: give --column a number",
                        Vec::from_iter(numbers).join(" and ")
                    ));
                }
            };
            if chosen.positions.contains(&position) {
                continue;
            }
            let own = header.get(position).map(|own| with_single_spaces(own));
            let added = match own
                .filter(|own| !own.is_empty())
                .map(|own| added_name(&own))
            {
                Some(added) if !chosen.added.contains(&added) => added,
                _ => added_name(&(position + 1).to_string()),
            };
            if !matching(&added, header).is_empty() {
                return Err(format!(
                    "there is a column {added:?} already: rename or remove it"
                ));
            }
            chosen.positions.push(position);
            chosen.added.push(added);
        }
        Ok(chosen)
    }
}

pub(super) fn added_name(name: &str) -> String {
    format!("{name}_lemmas")
}

fn number(name: &str) -> Option<usize> {
    name.parse().ok()
}

fn with_single_spaces(name: &str) -> String {
    let words = name.split(|character: char| {
        character.is_whitespace() || character.is_control() || character == '\u{feff}'
    });
    Vec::from_iter(words.filter(|word| !word.is_empty())).join(" ")
}

/// A name without what people do not see or mind: letter case, extra spaces, and how accents are
/// encoded.
pub(super) fn folded_name(name: &str) -> String {
    with_single_spaces(name).to_lowercase().nfc().collect()
}

/// The positions of the cells with exactly this name, or else of those that are equal when folded.
fn matching(name: &str, cells: &[String]) -> Vec<usize> {
    let positions = |is_same: &dyn Fn(&str) -> bool| {
        Vec::from_iter((0..cells.len()).filter(|&position| is_same(&cells[position])))
    };
    let exact = positions(&|cell| cell == name);
    if !exact.is_empty() {
        return exact;
    }
    let folded = folded_name(name);
    positions(&|cell| folded_name(cell) == folded)
}

fn filled_cells(cells: &[String]) -> usize {
    cells.iter().filter(|cell| !cell.trim().is_empty()).count()
}

/// The cells of a row without the empty ones at its end.
pub(super) fn filled_width(cells: &[String]) -> usize {
    let last = cells.iter().rposition(|cell| !cell.trim().is_empty());
    last.map_or(0, |last| last + 1)
}

/// A clause that lists a table's columns.
pub(super) fn describe_columns(header: &[String], width: usize) -> String {
    match (header, width) {
        (_, 0) => "the table is empty".into(),
        ([], _) => format!("the columns are numbered from 1 to {width}"),
        _ => format!(
            "the columns are {}",
            listed(header.iter().map(String::as_str))
        ),
    }
}

/// Names for a message, each in quotes.
pub(super) fn listed<'a>(mut names: impl Iterator<Item = &'a str>) -> String {
    let mut shown = Vec::from_iter(names.by_ref().take(LISTED).map(excerpt));
    match names.count() {
        0 => {}
        more => shown.push(format!("and {more} more")),
    }
    shown.join(", ")
}
