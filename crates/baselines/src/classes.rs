//! Tag classes: a table that maps full tags to coarser classes, on which the methods are trained
//! and scored.

use std::path::Path;

use flexia_core::base::tag::{EMPTY, Pattern, Tag, feature, features, join_features};
use flexia_core::base::{Error, Result};
use flexia_core::io::{self, ReadOptions, Schema};

/// The wildcard. It matches any feature value, or any feature name.
const ANY: &str = "*";

/// A lone `#` in the first column is a tag, as in the Penn Treebank.
const SCHEMA: Schema = Schema {
    columns: &["pattern", "tag", "class"],
    is_comment: |cells| cells[0] != "#",
};

pub struct TagClasses(Vec<ClassRule>);

impl TagClasses {
    pub fn read(path: &Path, options: &ReadOptions) -> Result<Self> {
        let mut rules = Vec::new();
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
            match ClassRule::parse(cells.into_iter()) {
                Ok(rule) => rules.push(rule),
                Err(_) if row.may_be_title => {}
                Err(cause) => return Err(cause),
            }
            Ok(())
        })?;
        if rules.is_empty() {
            return Err(Error::input(
                path.display(),
                "the table of classes is empty",
            ));
        }
        Ok(Self(rules))
    }

    /// Returns a tag's class. A line that matches the whole tag exactly takes precedence. Otherwise
    /// each part of the tag is rewritten by the first line that matches it, and is kept if no line
    /// does.
    pub(super) fn of(&self, tag: &Tag) -> Tag {
        let rules = match self.0.iter().find(|rule| rule.matches_exactly(tag)) {
            Some(rule) => std::slice::from_ref(rule),
            None => &self.0,
        };
        let mut upos = None;
        let mut remaining: Vec<_> = features(&tag.feats).collect();
        let mut written = Vec::new();
        for rule in rules {
            if rule.applies(&tag.upos, &remaining) {
                remaining.retain(|&own| !rule.matches_feature(own));
                upos = upos.or(rule.class.upos.as_deref());
                written.extend(rule.class.features());
            }
        }
        // `join_features` keeps the last value of a repeated feature, but the earliest line must
        // win.
        written.reverse();
        let feats = join_features(remaining.into_iter().chain(written));
        Tag::new(upos.unwrap_or(&tag.upos), EMPTY, &feats)
    }
}

/// One line of the table.
struct ClassRule {
    tags: Pattern,
    /// The replacement for the parts of a tag that `tags` matches.
    class: Pattern,
}

impl ClassRule {
    fn parse<'a>(cells: impl Iterator<Item = &'a str>) -> Result<Self, String> {
        let columns: Vec<_> = cells.filter(|cell| !cell.is_empty()).collect();
        let [tags, class] = columns[..] else {
            return Err(format!(
                "expected 2 columns, tags and their class, found {}",
                columns.len()
            ));
        };
        let tags = Pattern::parse(tags)?;
        let class = Pattern::parse(class)?;
        if class
            .features()
            .any(|(name, value)| name == ANY || value == ANY)
        {
            return Err("the wildcard * is allowed only in the first column".into());
        }
        Ok(Self { tags, class })
    }

    /// Whether the pattern is exactly this tag.
    fn matches_exactly(&self, tag: &Tag) -> bool {
        let is_in_tag = |(name, value)| feature(&tag.feats, name) == Some(value);
        self.tags.upos.as_ref() == Some(&tag.upos)
            && self.tags.feats.len() == features(&tag.feats).count()
            && self.tags.features().all(is_in_tag)
    }

    /// Whether the pattern matches the UPOS and the features that earlier rules have not consumed.
    fn applies(&self, upos: &str, remaining: &[(&str, &str)]) -> bool {
        let is_there = |wanted: (&str, &str)| {
            wanted.0 == ANY || remaining.iter().any(|&own| fits(wanted, own))
        };
        let upos_fits = self
            .tags
            .upos
            .as_deref()
            .is_none_or(|wanted| wanted == upos);
        upos_fits && self.tags.features().all(is_there)
    }

    fn matches_feature(&self, own: (&str, &str)) -> bool {
        self.tags.features().any(|wanted| fits(wanted, own))
    }
}

/// Whether a feature of a pattern, which may contain wildcards, matches a feature of a tag.
fn fits((name, value): (&str, &str), (own_name, own_value): (&str, &str)) -> bool {
    (name == ANY || name == own_name) && (value == ANY || value == own_value)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn class(table: &[&str], upos: &str, feats: &str) -> String {
        let classes = TagClasses(
            table
                .iter()
                .map(|line| ClassRule::parse(line.split('\t')).unwrap())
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
            let classes = TagClasses::read(file.path(), &ReadOptions::default()).unwrap();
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
