//! Tables of results, laid out as the official UD scorer lays out its own.

use std::fmt::{self, Display};

/// A header and rows whose first cell is a name and whose other cells are figures.
pub(crate) struct Table {
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new<S: Display>(corner: &str, columns: impl IntoIterator<Item = S>) -> Self {
        Self {
            header: line(corner, columns),
            rows: Vec::new(),
        }
    }

    pub fn row<S: Display>(&mut self, name: impl Display, cells: impl IntoIterator<Item = S>) {
        self.rows.push(line(name, cells));
    }
}

fn line<S: Display>(name: impl Display, cells: impl IntoIterator<Item = S>) -> Vec<String> {
    // A name may come from a file, and must not steer the terminal.
    let name = name.to_string().replace(char::is_control, "\u{fffd}");
    [name]
        .into_iter()
        .chain(cells.into_iter().map(|cell| cell.to_string()))
        .collect()
}

impl Display for Table {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = |column: usize| {
            let cells = self
                .rows
                .iter()
                .chain([&self.header])
                .filter_map(|row| row.get(column));
            cells
                .map(|cell| cell.chars().count())
                .fold(if column == 0 { 10 } else { 9 }, usize::max)
        };
        let widths: Vec<_> = (0..self.header.len()).map(width).collect();
        let render = |row: &[String]| {
            let mut text = format!("{:1$}", row[0], widths[0]);
            text.extend(
                row.iter()
                    .zip(&widths)
                    .skip(1)
                    .map(|(cell, width)| format!(" | {cell:>width$}")),
            );
            text
        };
        let rule: Vec<_> = widths.iter().map(|&width| "-".repeat(width)).collect();
        writeln!(out, "{}\n{}-", render(&self.header), rule.join("-+-"))?;
        self.rows
            .iter()
            .try_for_each(|row| writeln!(out, "{}", render(row).trim_end()))
    }
}
