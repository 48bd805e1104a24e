//! The models and dictionaries that are built into the program.

mod superseded;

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

#[cfg(any(feature = "ru", feature = "bg"))]
macro_rules! bundle {
    ($language:literal) => {{
        #[repr(C, align(64))]
        struct Aligned<T: ?Sized>(T);
        static MODEL: &Aligned<[u8]> = &Aligned(*include_bytes!(concat!(
            "../../models/",
            $language,
            ".model"
        )));
        static DICTIONARY: &Aligned<[u8]> = &Aligned(*include_bytes!(concat!(
            "../../dictionaries/",
            $language,
            ".dict"
        )));
        Bundle {
            language: $language,
            model: &MODEL.0,
            dictionary: &DICTIONARY.0,
        }
    }};
}

/// Those that a build may have.
const LANGUAGES: [&str; 2] = ["ru", "bg"];

static BUNDLES: &[Bundle] = &[
    #[cfg(feature = "ru")]
    bundle!("ru"),
    #[cfg(feature = "bg")]
    bundle!("bg"),
];

impl Bundle {
    fn dictionary(&self) -> Result<Dictionary> {
        Dictionary::read(&Reader::open_built_in(
            Bytes::from_static(self.dictionary),
            FileKind::Dictionary,
            self.language,
        )?)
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

/// Opens a dictionary file or, if there is none of that name, the bundled dictionary of that language.
pub(crate) fn open_dictionary(name: &Path) -> Result<Dictionary> {
    match BUNDLES
        .iter()
        .find(|bundle| name == Path::new(bundle.language))
    {
        Some(bundle) if !name.is_file() => bundle.dictionary(),
        None if !name.exists() && LANGUAGES.map(Path::new).contains(&name) => {
            Err(not_bundled("dictionary", &name.to_string_lossy()))
        }
        _ => Dictionary::open(name),
    }
}

/// Finds the very dictionary that a model was trained with.
pub(super) fn follow(link: &DictionaryLink, model: &Path) -> Result<Dictionary> {
    if let Some(bundle) = BUNDLES
        .iter()
        .chain(superseded::BUNDLES)
        .find(|bundle| checksum_of(bundle.dictionary) == link.checksum)
    {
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
