//! Finding the columns that the user asks for in a table's header, and naming the new columns.

use flexia_core::io::excerpt;
use unicode_normalization::UnicodeNormalization;

/// The maximum number of names that a message lists.
const MAX_LISTED: usize = 100;

/// The values of `--column`: column names, or column numbers counted from 1.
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

impl ColumnChoice {
    fn names(&self) -> impl Iterator<Item = &String> {
        self.wanted.iter().filter(|name| number(name).is_none())
    }

    /// Whether at least one column is requested by name, and `cells` has all such names.
    pub fn are_named_in(&self, cells: &[String]) -> bool {
        let is_there = |name: &String| !matching(name, cells).is_empty();
        self.names().next().is_some() && self.names().all(is_there)
    }

    /// The highest column number that is requested, or 0 if all columns are requested by name.
    pub fn max_number(&self) -> usize {
        self.wanted
            .iter()
            .filter_map(|name| number(name))
            .max()
            .unwrap_or(0)
    }

    /// Whether a table has every requested column. `header` may have fewer than `width` cells.
    pub fn is_met_by(&self, header: &[String], width: usize) -> bool {
        let is_there = |name: &String| {
            number(name).is_some_and(|number| (1..=width).contains(&number))
                || !matching(name, header).is_empty()
        };
        self.wanted.iter().all(is_there)
    }

    /// Finds the requested columns. An error is a message without the file's name.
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

/// A name normalized for comparison: in lower case, in NFC, and without extra white space.
pub(super) fn folded_name(name: &str) -> String {
    with_single_spaces(name).to_lowercase().nfc().collect()
}

/// The positions of the cells with exactly this name or, if there are none, the same folded name.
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

/// The number of cells in a row, not counting trailing empty ones.
pub(super) fn filled_width(cells: &[String]) -> usize {
    let last = cells.iter().rposition(|cell| !cell.trim().is_empty());
    last.map_or(0, |last| last + 1)
}

/// The part of a message that lists a table's columns.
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
    let mut shown = Vec::from_iter(names.by_ref().take(MAX_LISTED).map(excerpt));
    match names.count() {
        0 => {}
        more => shown.push(format!("and {more} more")),
    }
    shown.join(", ")
}
