//! The one error type of the library.

use std::fmt::{self, Display};

/// A result whose error is [`Error`].
///
/// ```
/// fn plural(lemma: &str) -> flexia::Result<Option<String>> {
///     let forms = flexia::Model::bundled("ru")?.inflect(lemma, "Case=Nom|Number=Plur")?;
///     Ok(forms.first().map(|form| form.form().to_owned()))
/// }
/// assert_eq!(plural("кошка")?.as_deref(), Some("кошки"));
/// # Ok::<(), flexia::Error>(())
/// ```
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The category of an [`Error`].
///
/// ```
/// use flexia::{ErrorKind, Model};
///
/// assert_eq!(Model::bundled("xx").unwrap_err().kind(), ErrorKind::Usage);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file or stream could not be read or written.
    Io(std::io::ErrorKind),
    /// A corpus, text, lexicon or settings file is malformed.
    Input,
    /// A model or dictionary file is damaged, is not a Flexia file, or needs a newer version of
    /// Flexia.
    Model,
    /// An argument is invalid.
    Usage,
    /// The caller ended the work early, through `Trainer::stop_flag`.
    Stopped,
}

/// An error, displayed as `file:line: cause`. The file and line are omitted if they are unknown.
///
/// ```
/// let tagger = flexia::Tagger::new(&flexia::Model::bundled("ru")?);
/// let error = tagger.tag_conllu("# sent_id = 1\n1\tкот\n\n").unwrap_err();
/// assert_eq!(error.kind(), flexia::ErrorKind::Input);
/// assert_eq!((error.file(), error.line()), (Some("<input>"), Some(2)));
/// assert!(error.to_string().starts_with("<input>:2: expected 10"));
/// # Ok::<(), flexia::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    file: Option<Box<str>>,
    line: Option<u64>,
    cause: Box<str>,
}

impl Error {
    /// The category of the error.
    ///
    /// ```
    /// let error = flexia::Model::open("absent.model").unwrap_err();
    /// assert_eq!(error.kind(), flexia::ErrorKind::Io(std::io::ErrorKind::NotFound));
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The name of the file that caused the error.
    ///
    /// ```
    /// let error = flexia::Model::open("absent.model").unwrap_err();
    /// assert_eq!(error.file(), Some("absent.model"));
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn file(&self) -> Option<&str> {
        self.file.as_deref()
    }

    /// The line that caused the error, counted from 1.
    ///
    /// ```
    /// let tagger = flexia::Tagger::new(&flexia::Model::bundled("ru")?);
    /// let error = tagger.tag_conllu("# sent_id = 1\n1\tкот\n\n").unwrap_err();
    /// assert_eq!(error.line(), Some(2));
    /// # Ok::<(), flexia::Error>(())
    /// ```
    pub fn line(&self) -> Option<u64> {
        self.line
    }

    fn about(kind: ErrorKind, file: impl Display, cause: impl Display) -> Self {
        Self {
            kind,
            file: Some(file.to_string().into()),
            line: None,
            cause: cause.to_string().into(),
        }
    }

    #[doc(hidden)]
    pub fn io(file: impl Display, error: &std::io::Error) -> Self {
        Self::about(ErrorKind::Io(error.kind()), file, error)
    }

    /// An error on one line of an input file.
    #[doc(hidden)]
    pub fn at(file: impl Display, line: u64, cause: impl Display) -> Self {
        Self {
            line: Some(line),
            ..Self::input(file, cause)
        }
    }

    /// An error in an input file as a whole.
    #[doc(hidden)]
    pub fn input(file: impl Display, cause: impl Display) -> Self {
        Self::about(ErrorKind::Input, file, cause)
    }

    #[doc(hidden)]
    pub fn model(file: impl Display, cause: impl Display) -> Self {
        Self::about(ErrorKind::Model, file, cause)
    }

    #[doc(hidden)]
    pub fn usage(cause: impl Display) -> Self {
        Self {
            kind: ErrorKind::Usage,
            file: None,
            line: None,
            cause: cause.to_string().into(),
        }
    }

    #[doc(hidden)]
    pub fn stopped() -> Self {
        Self {
            kind: ErrorKind::Stopped,
            file: None,
            line: None,
            cause: "stopped on request".into(),
        }
    }

    /// An error at a byte offset of a settings file.
    pub(crate) fn at_offset(
        file: impl Display,
        text: &str,
        offset: usize,
        cause: impl Display,
    ) -> Self {
        let before = text.bytes().take(offset);
        let breaks = before.filter(|&byte| byte == b'\n').count();
        Self::at(file, breaks as u64 + 1, cause)
    }

    pub(crate) fn toml(file: impl Display, text: &str, error: &toml::de::Error) -> Self {
        let offset = error.span().map_or(0, |span| span.start);
        Self::at_offset(file, text, offset, error.message())
    }
}

impl Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.line) {
            (Some(file), Some(line)) => write!(out, "{file}:{line}: {}", self.cause),
            (Some(file), None) => write!(out, "{file}: {}", self.cause),
            (None, _) => out.write_str(&self.cause),
        }
    }
}

impl std::error::Error for Error {}
