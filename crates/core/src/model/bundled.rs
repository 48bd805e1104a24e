//! The models and dictionaries that are built into the program.

use std::path::Path;

use bytes::Bytes;

use super::card::DictionaryLink;
use crate::base::{Error, Result};
use crate::dictionary::Dictionary;
use crate::store::{FileKind, Reader, checksum_of};

struct Bundle {
    language: &'static str,
    model: &'static [u8],
    dictionary: &'static [u8],
}

/// Those that a build may have.
const LANGUAGES: [&str; 2] = ["ru", "bg"];

static BUNDLES: &[Bundle] = &[
    #[cfg(feature = "ru")]
    Bundle {
        language: "ru",
        model: flexia_model_ru::MODEL,
        dictionary: flexia_dictionary_ru::DICTIONARY,
    },
    #[cfg(feature = "bg")]
    Bundle {
        language: "bg",
        model: flexia_model_bg::MODEL,
        dictionary: flexia_dictionary_bg::DICTIONARY,
    },
];

/// Dictionaries that earlier releases had built in. A user's model may link to one by its checksum,
/// and numbers its tags as that very file does.
static SUPERSEDED: &[Bundle] = &[
    #[cfg(feature = "bg")]
    Bundle {
        language: "bg",
        model: &[],
        dictionary: flexia_dictionary_bg::DICTIONARY_0_1,
    },
];

/// The checksums of released dictionaries to which today's only add rules of spelling. Cells and
/// tags have the same numbers, so a model that links to one gets today's, and no copy is needed.
const EXTENDED: [(&str, u32); 1] = [("ru", 0x8973_c6ff)];

impl Bundle {
    fn dictionary(&self) -> Result<Dictionary> {
        let bytes = Bytes::from_static(self.dictionary);
        let reader = Reader::open_built_in(bytes, FileKind::Dictionary, self.language)?;
        Dictionary::read(&reader)
    }
}

pub(super) fn model_reader(language: &str) -> Result<Reader> {
    let bundle = BUNDLES.iter().find(|bundle| bundle.language == language);
    let bundle = bundle.ok_or_else(|| not_bundled("model", language))?;
    Reader::open_built_in(Bytes::from_static(bundle.model), FileKind::Model, language)
}

fn not_bundled(what: &str, language: &str) -> Error {
    let languages: Vec<_> = BUNDLES.iter().map(|bundle| bundle.language).collect();
    let built_in = if languages.is_empty() {
        "none".into()
    } else {
        languages.join(", ")
    };
    Error::usage(format!(
        "no bundled {what} for {language:?}; this build has: {built_in}"
    ))
}

/// Opens a dictionary file or, if there is none of that name, the bundled dictionary of that
/// language.
pub fn open_dictionary(name: &Path) -> Result<Dictionary> {
    let is_named = |bundle: &&Bundle| name == Path::new(bundle.language);
    match BUNDLES.iter().find(is_named) {
        Some(bundle) if !name.is_file() => bundle.dictionary(),
        None if !name.exists() && LANGUAGES.map(Path::new).contains(&name) => {
            Err(not_bundled("dictionary", &name.to_string_lossy()))
        }
        _ => Dictionary::open(name),
    }
}

/// Finds the very dictionary that a model was trained with.
pub(super) fn follow(link: &DictionaryLink, model: &Path) -> Result<Dictionary> {
    let is_linked = |bundle: &&Bundle| {
        checksum_of(bundle.dictionary) == link.checksum
            || EXTENDED.contains(&(bundle.language, link.checksum))
    };
    if let Some(bundle) = BUNDLES.iter().chain(SUPERSEDED).find(is_linked) {
        return bundle.dictionary();
    }
    let path = model.with_file_name(&link.file);
    let fault =
        |cause: String| Error::model(model.display(), format!("the model's dictionary: {cause}"));
    let dictionary = Dictionary::open(&path).map_err(|error| fault(error.to_string()))?;
    match checksum_of(dictionary.bytes()) {
        found if found == link.checksum => Ok(dictionary),
        found => Err(fault(format!(
            "{}: expected checksum {:08x}, found {found:08x}",
            path.display(),
            link.checksum
        ))),
    }
}

#[cfg(all(test, feature = "ru"))]
mod tests {
    use super::*;
    use crate::store::format::sections::dictionary::ORTHOGRAPHY;

    #[test]
    fn a_link_to_the_released_russian_dictionary_finds_the_same_tables() {
        /// Of every section of that file but its orthography, in the order of their names.
        const RELEASED_TABLES: u32 = 0x528d_4a02;
        let link = DictionaryLink {
            file: "missing.dict".into(),
            checksum: 0x8973_c6ff,
        };
        let dictionary = follow(&link, Path::new("linked.model")).unwrap();
        let reader = Reader::open(dictionary.bytes().clone(), FileKind::Dictionary, "ru").unwrap();
        let mut tables = crc32fast::Hasher::new();
        for name in reader.names().filter(|name| !name.ends_with(ORTHOGRAPHY)) {
            tables.update(&reader.section(name).unwrap());
        }
        assert_eq!(tables.finalize(), RELEASED_TABLES);
        assert_eq!(dictionary.orthography().also, [('е', 'ё')]);
    }
}
