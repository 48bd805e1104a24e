//! Tag classes: a table that maps full tags to the coarser ones that a method has to tell apart.

use std::path::Path;

use crate::base::tag::{EMPTY, Pattern, Tag, feature, features, join_features};
use crate::base::{Error, Result};
use crate::io::{self, ReadOptions, Schema};

/// Stands for any value of a feature, and as a name for all features.
const ANY: &str = "*";

/// A lone `#` in the first column is a tag, as in the Penn Treebank.
const SCHEMA: Schema = Schema {
    columns: &["pattern", "tag", "class"],
    is_comment: |cells| cells[0] != "#",
};

struct Line {
    tags: Pattern,
    class: Pattern,
}

#[derive(Default)]
pub(crate) struct Classes(Vec<Line>);

impl Classes {
    pub fn read(path: &Path, options: &ReadOptions) -> Result<Self> {
        let mut lines = Vec::new();
        io::read_table(path, options, &SCHEMA, |row| {
            let tags = if row.under("pattern").is_empty() {
                row.under("tag")
            } else {
                row.under("pattern")
            };
            let cells = match row.header {
                Some(_) => vec![tags, row.under("class")],
                None => row.cells.iter().map(AsRef::as_ref).collect(),
            };
            match Line::parse(cells.into_iter()) {
                Ok(line) => lines.push(line),
                Err(_) if row.may_be_title => {}
                Err(cause) => return Err(cause),
            }
            Ok(())
        })?;
        if lines.is_empty() {
            Err(Error::input(
                path.display(),
                "the table of classes is empty",
            ))
        } else {
            Ok(Self(lines))
        }
    }

    /// A line that spells the whole tag comes first. Then each part of the tag is rewritten by the first line that
    /// names it, and stays if none does.
    pub(super) fn of(&self, tag: &Tag) -> Tag {
        let whole = self.0.iter().find(|line| line.spells(tag));
        let (mut upos, mut left, mut written) =
            (None, features(&tag.feats).collect::<Vec<_>>(), Vec::new());
        for Line { tags, class } in whole.map_or(&self.0[..], std::slice::from_ref) {
            let takes = |(name, value): (&str, &str), own: &(&str, &str)| {
                (name == ANY || name == own.0) && (value == ANY || value == own.1)
            };
            let is_left =
                |wanted: (&str, &str)| wanted.0 == ANY || left.iter().any(|own| takes(wanted, own));
            if tags.upos.as_ref().is_none_or(|wanted| *wanted == tag.upos)
                && tags.features().all(is_left)
            {
                left.retain(|own| !tags.features().any(|wanted| takes(wanted, own)));
                upos = upos.or(class.upos.as_deref());
                written.extend(class.features());
            }
        }
        // Of two values for one feature the later stays, and that must be the earlier line's.
        let feats = join_features(left.into_iter().chain(written.into_iter().rev()));
        Tag::new(upos.unwrap_or(&tag.upos), EMPTY, &feats)
    }
}

impl Line {
    fn parse<'a>(cells: impl Iterator<Item = &'a str>) -> Result<Self, String> {
        let columns: Vec<_> = cells.filter(|cell| !cell.is_empty()).collect();
        let [tags, class] = columns[..] else {
            return Err(format!(
                "expected 2 columns, tags and their class, found {}",
                columns.len()
            ));
        };
        let line = Self {
            tags: Pattern::parse(tags)?,
            class: Pattern::parse(class)?,
        };
        if line
            .class
            .features()
            .any(|(name, value)| name == ANY || value == ANY)
        {
            return Err("a feature with * can stand only in the first column".into());
        }
        Ok(line)
    }

    fn spells(&self, tag: &Tag) -> bool {
        self.tags.upos.as_ref() == Some(&tag.upos)
            && self.tags.feats.len() == features(&tag.feats).count()
            && self
                .tags
                .features()
                .all(|(name, value)| feature(&tag.feats, name) == Some(value))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn class(table: &[&str], upos: &str, feats: &str) -> String {
        let classes = Classes(
            table
                .iter()
                .map(|line| Line::parse(line.split('\t')).unwrap())
                .collect(),
        );
        let class = classes.of(&Tag::new(upos, EMPTY, feats));
        format!("{} {}", class.upos, class.feats)
    }

    #[test]
    fn each_part_is_rewritten_by_the_first_line_that_names_it() {
        let table = [
            "PROPN\tNOUN",
            "VERB *=*\t_",
            "Number=*\t_",
            "Case=Nom\tCase=Nom",
            "Case=*\tCase=Other",
        ];
        assert_eq!(
            class(&table, "PROPN", "Case=Nom|Number=Sing"),
            "NOUN Case=Nom"
        );
        assert_eq!(
            class(&table, "ADJ", "Case=Ela|Degree=Pos|Number=Plur"),
            "ADJ Case=Other|Degree=Pos"
        );
        assert_eq!(class(&table, "VERB", "Case=Ill|VerbForm=Sup"), "VERB _");
        assert_eq!(class(&table, "ADV", "_"), "ADV _");
    }

    #[test]
    fn a_spreadsheet_s_table_reads_as_a_plain_one() {
        let file = tempfile::NamedTempFile::new().unwrap();
        for table in [
            "# Classes\n#\tSYM\n\"NNS\"\t\"NN\"\t\n",
            "Classes;;\n;;\nClass;Pattern;Note\nSYM;#;\nNN;NNS;plural\n",
        ] {
            std::fs::write(&file, table).unwrap();
            let classes = Classes::read(file.path(), &ReadOptions::default()).unwrap();
            assert_eq!(
                ["#", "NNS"].map(|tag| classes.of(&Tag::new(tag, EMPTY, EMPTY)).upos),
                ["SYM", "NN"]
            );
        }
    }

    #[test]
    fn a_line_that_spells_the_whole_tag_wins() {
        let table = ["NOUN Case=Nom\tN1", "NOUN Number=Plur|Case=Nom\tN2"];
        assert_eq!(class(&table, "NOUN", "Case=Nom|Number=Plur"), "N2 _");
        assert_eq!(class(&table, "NOUN", "Case=Nom"), "N1 _");
    }
}
