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
    /// The dictionaries that were built into earlier releases. A user's model may link to one of
    /// them by its checksum, and then depends on the tag numbers of that exact file.
    superseded: &'static [&'static [u8]],
}

/// The languages that can be built in, depending on the Cargo features.
const LANGUAGES: [&str; 2] = ["ru", "bg"];

static BUNDLES: &[Bundle] = &[
    #[cfg(feature = "ru")]
    Bundle {
        language: "ru",
        model: flexia_model_ru::MODEL,
        dictionary: flexia_dictionary_ru::DICTIONARY,
        superseded: &flexia_dictionary_ru::SUPERSEDED,
    },
    #[cfg(feature = "bg")]
    Bundle {
        language: "bg",
        model: flexia_model_bg::MODEL,
        dictionary: flexia_dictionary_bg::DICTIONARY,
        superseded: &flexia_dictionary_bg::SUPERSEDED,
    },
];

/// The checksum of the first release's Russian dictionary, and that of the second's, which only
/// adds spelling rules. Their cell and tag numbers are the same, so only the second is kept.
const COMPATIBLE_CHECKSUMS: [(u32, u32); 1] = [(0x8973_c6ff, 0x996d_3efb)];

impl Bundle {
    fn open(&self, dictionary: &'static [u8]) -> Result<Dictionary> {
        let bytes = Bytes::from_static(dictionary);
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

/// Opens a dictionary file. If there is no such file and `name` is a language code, opens the
/// bundled dictionary of that language.
pub fn open_dictionary(name: &Path) -> Result<Dictionary> {
    let is_named = |bundle: &&Bundle| name == Path::new(bundle.language);
    match BUNDLES.iter().find(is_named) {
        Some(bundle) if !name.is_file() => bundle.open(bundle.dictionary),
        None if !name.exists() && LANGUAGES.map(Path::new).contains(&name) => {
            Err(not_bundled("dictionary", &name.to_string_lossy()))
        }
        _ => Dictionary::open(name),
    }
}

/// Finds the dictionary that a model was trained with, among the built-in ones or next to the model
/// file, and verifies its checksum.
pub(super) fn linked_dictionary(link: &DictionaryLink, model: &Path) -> Result<Dictionary> {
    let is_linked = |file: &&&[u8]| {
        let checksum = checksum_of(file);
        checksum == link.checksum || COMPATIBLE_CHECKSUMS.contains(&(link.checksum, checksum))
    };
    for bundle in BUNDLES {
        let mut files = [&bundle.dictionary].into_iter().chain(bundle.superseded);
        if let Some(file) = files.find(is_linked) {
            return bundle.open(file);
        }
    }
    let path = model.with_file_name(&link.file);
    let load_error =
        |cause: String| Error::model(model.display(), format!("the model's dictionary: {cause}"));
    let dictionary = Dictionary::open(&path).map_err(|error| load_error(error.to_string()))?;
    match checksum_of(dictionary.bytes()) {
        found if found == link.checksum => Ok(dictionary),
        found => Err(load_error(format!(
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
    #[cfg(feature = "bg")]
    fn every_released_dictionary_is_found_by_its_checksum() {
        for checksum in [0xc09b_5545, 0x7a35_4655, 0x996d_3efb] {
            let file = "missing.dict".into();
            let link = DictionaryLink { file, checksum };
            let dictionary = linked_dictionary(&link, Path::new("linked.model")).unwrap();
            assert_eq!(crc32fast::hash(&dictionary.bytes()[16..]), checksum);
        }
    }

    #[test]
    fn a_link_to_the_released_russian_dictionary_finds_the_same_tables() {
        /// The CRC-32 of all sections of the released file except the orthography, in order of
        /// name.
        const RELEASED_TABLES: u32 = 0x528d_4a02;
        let link = DictionaryLink {
            file: "missing.dict".into(),
            checksum: 0x8973_c6ff,
        };
        let dictionary = linked_dictionary(&link, Path::new("linked.model")).unwrap();
        let reader = Reader::open(dictionary.bytes().clone(), FileKind::Dictionary, "ru").unwrap();
        let mut tables = crc32fast::Hasher::new();
        for name in reader.names().filter(|name| !name.ends_with(ORTHOGRAPHY)) {
            tables.update(&reader.section(name).unwrap());
        }
        assert_eq!(tables.finalize(), RELEASED_TABLES);
        assert_eq!(dictionary.orthography().also, [('е', 'ё')]);
    }
}
