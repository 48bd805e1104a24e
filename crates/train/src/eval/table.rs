//! Tables of results, in the layout of the official UD scorer.

use std::fmt::{self, Display};

use super::columns::{MissingColumns, ScoredColumn};

/// The official scorer's column widths. A longer cell widens its column.
const MIN_NAME_WIDTH: usize = 10;
const MIN_FIGURE_WIDTH: usize = 9;

/// A header and rows whose first cell is a name and whose other cells are figures.
pub struct Table {
    pub(super) header: Vec<String>,
    pub(super) rows: Vec<Vec<String>>,
    /// For each row, the columns of the input files that its figures compare.
    compared: Vec<&'static [ScoredColumn]>,
}

impl Table {
    pub fn new<S: Display>(corner: &str, columns: impl IntoIterator<Item = S>) -> Self {
        Self {
            header: line(corner, columns),
            rows: Vec::new(),
            compared: Vec::new(),
        }
    }

    pub fn row<S: Display>(&mut self, name: impl Display, cells: impl IntoIterator<Item = S>) {
        self.score_row(name, &[], cells);
    }

    /// Adds a row whose figures compare the given columns of the input files.
    pub(super) fn score_row<S: Display>(
        &mut self,
        name: impl Display,
        compared: &'static [ScoredColumn],
        cells: impl IntoIterator<Item = S>,
    ) {
        self.rows.push(line(name, cells));
        self.compared.push(compared);
    }

    /// Replaces the figures that a missing column makes meaningless with `n/a`.
    pub(super) fn hide_meaningless(&mut self, missing: &MissingColumns) {
        for (row, compared) in self.rows.iter_mut().zip(&self.compared) {
            if !missing.can_score(compared) {
                row[1..].fill("n/a".into());
            }
        }
    }

    fn width(&self, column: usize) -> usize {
        let min_width = match column {
            0 => MIN_NAME_WIDTH,
            _ => MIN_FIGURE_WIDTH,
        };
        let rows = self.rows.iter().chain([&self.header]);
        let cells = rows.filter_map(|row| row.get(column));
        let widths = cells.map(|cell| cell.chars().count());
        widths.fold(min_width, usize::max)
    }
}

fn line<S: Display>(name: impl Display, cells: impl IntoIterator<Item = S>) -> Vec<String> {
    // A name can come from an input file, so remove control characters that a terminal would act
    // on.
    let name = name.to_string().replace(char::is_control, "\u{fffd}");
    let mut line = vec![name];
    line.extend(cells.into_iter().map(|cell| cell.to_string()));
    line
}

fn padded(row: &[String], widths: &[usize]) -> String {
    let mut text = format!("{:1$}", row[0], widths[0]);
    for (cell, width) in row.iter().zip(widths).skip(1) {
        text += &format!(" | {cell:>width$}");
    }
    text
}

impl Display for Table {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let columns = 0..self.header.len();
        let widths: Vec<_> = columns.map(|column| self.width(column)).collect();
        let rule: Vec<_> = widths.iter().map(|&width| "-".repeat(width)).collect();
        writeln!(out, "{}", padded(&self.header, &widths))?;
        writeln!(out, "{}-", rule.join("-+-"))?;
        for row in &self.rows {
            writeln!(out, "{}", padded(row, &widths).trim_end())?;
        }
        Ok(())
    }
}
