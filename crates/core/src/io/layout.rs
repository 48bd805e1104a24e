//! The order of a file's columns: CoNLL-U's ten, or those that the `global.columns` comment of
//! CoNLL-U Plus names.

use super::column::{FORM, NAMES, UPOS, XPOS};
use super::text::{comment_value, excerpt, trim_line};

/// The key of the comment that names a file's columns.
pub(crate) const HEADER_KEY: &str = "global.columns";

#[derive(Clone, Debug, PartialEq)]
pub enum LayoutColumn {
    /// An index into [`NAMES`].
    Standard(usize),
    /// A project's own column, such as `PARSEME:MWE`.
    Other(String),
}

impl LayoutColumn {
    fn named(name: &str) -> Self {
        let name = name.to_ascii_uppercase();
        match name.as_str() {
            // The names in version 1 of UD.
            "UPOSTAG" => Self::Standard(UPOS),
            "XPOSTAG" => Self::Standard(XPOS),
            _ => NAMES
                .iter()
                .position(|own| *own == name)
                .map_or(Self::Other(name), Self::Standard),
        }
    }

    pub fn name(&self) -> &str {
        match self {
            Self::Standard(column) => NAMES[*column],
            Self::Other(name) => name,
        }
    }
}

/// Columns from left to right. FORM is among them, and no standard one is there twice.
#[derive(Clone, Debug, PartialEq)]
pub struct ColumnLayout {
    columns: Vec<LayoutColumn>,
    is_standard: bool,
}

impl Default for ColumnLayout {
    fn default() -> Self {
        Self {
            columns: (0..NAMES.len()).map(LayoutColumn::Standard).collect(),
            is_standard: true,
        }
    }
}

impl ColumnLayout {
    /// Parses the column names that [`header`] returns.
    pub fn parse(names: &str) -> Result<Self, String> {
        let mut columns = Vec::new();
        for column in names.split_whitespace().map(LayoutColumn::named) {
            if matches!(column, LayoutColumn::Standard(_)) && columns.contains(&column) {
                return Err(format!("{HEADER_KEY} names {} twice", column.name()));
            }
            columns.push(column);
        }
        if !columns.contains(&LayoutColumn::Standard(FORM)) {
            return Err(format!(
                "expected FORM among the names of {HEADER_KEY}, found {}",
                excerpt(names)
            ));
        }
        Ok(Self {
            is_standard: columns == Self::default().columns,
            columns,
        })
    }

    pub fn columns(&self) -> &[LayoutColumn] {
        &self.columns
    }

    /// Whether these are CoNLL-U's columns in CoNLL-U's order.
    pub fn is_standard(&self) -> bool {
        self.is_standard
    }

    pub fn has(&self, standard: usize) -> bool {
        self.columns.contains(&LayoutColumn::Standard(standard))
    }
}

/// The names of the columns, if the line is the comment that gives them.
pub fn header(line: &str) -> Option<&str> {
    comment_value(trim_line(line), HEADER_KEY)
}
