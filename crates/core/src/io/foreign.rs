//! Identifying files that are not text. Most of them would otherwise be decoded as text in some
//! code page.

/// The number of bytes needed to identify any of these formats, which is the size of a tar header.
pub const HEAD_LENGTH: usize = 512;

const DECOMPRESS: &str = "decompress it first, since only gzip and zstd are supported";
const EXTRACT: &str = "extract its files and give those as input";
const SAVE: &str = "save it as plain text";
const SAVE_ANY: &str = "save it as plain text, or a table as CSV or xlsx";
const LEMMATIZE: &str = "save it as plain text, or use flexia lemmatize --column NAME";
const NO_TEXT: &str = "expected text";

/// The bytes that start a file, what it is, and what to do about it.
const SIGNATURES: [(&[u8], &str, &str); 22] = [
    (b"\xfd7zXZ\0", "xz data", DECOMPRESS),
    (b"\x5d\0\0\x80\0", "LZMA data", DECOMPRESS),
    (b"LZIP\x01", "lzip data", DECOMPRESS),
    (b"\x04\x22\x4d\x18", "LZ4 data", DECOMPRESS),
    (b"\x1f\x9d", "the output of compress", DECOMPRESS),
    (b"7z\xbc\xaf\x27\x1c", "a 7z archive", EXTRACT),
    (b"Rar!\x1a\x07", "a RAR archive", EXTRACT),
    (b"PK\x05\x06", "a zip archive", EXTRACT),
    (b"PK\x07\x08", "a zip archive", EXTRACT),
    (b"MSCF\0\0\0\0", "a cabinet archive", EXTRACT),
    (b"!<arch>\n", "an ar archive", EXTRACT),
    (
        b"\xd0\xcf\x11\xe0\xa1\xb1",
        "an office document (.doc, .xls or .ppt)",
        SAVE_ANY,
    ),
    (b"%PDF-", "a PDF document", SAVE),
    (b"%!PS-", "a PostScript document", SAVE),
    (b"AT&TFORM", "a DjVu document", SAVE),
    (b"{\\rtf1", "an RTF document", SAVE),
    (b"\x89PNG\r\n", "a PNG image", NO_TEXT),
    (b"\xff\xd8\xff\xe0\0", "a JPEG image", NO_TEXT),
    (b"SQLite format 3\0", "an SQLite database", NO_TEXT),
    (b"PAR1\x15", "a Parquet table", NO_TEXT),
    (b"FLEXIA\0M", "a Flexia model", NO_TEXT),
    (b"FLEXIA\0D", "a Flexia dictionary", NO_TEXT),
];

/// Office documents are zip archives. They are identified by a file name or media type near the
/// start.
const ZIPPED: [(&[u8], &str, &str); 10] = [
    (
        b"opendocument.spreadsheet",
        "an office document (.ods)",
        SAVE_ANY,
    ),
    (
        b"opendocument.presentation",
        "an office document (.odp)",
        SAVE,
    ),
    (b"opendocument.text", "an office document (.odt)", SAVE),
    (b"application/epub+zip", "an EPUB book", SAVE),
    (b"word/document.xml", "an office document (.docx)", SAVE),
    (b"xl/workbook.bin", "an office document (.xlsb)", SAVE_ANY),
    (b"xl/workbook.xml", "an office document (.xlsx)", LEMMATIZE),
    (b"xl/worksheets/", "an office document (.xlsx)", LEMMATIZE),
    (b"ppt/presentation.xml", "an office document (.pptx)", SAVE),
    (b"[Content_Types].xml", "an office document", SAVE_ANY),
];

pub(crate) fn is_zip(head: &[u8]) -> bool {
    head.starts_with(b"PK\x03\x04")
}

/// Returns the type of a file that starts with `head` and advice for the user, or `None` if it may
/// be text.
pub fn describe(head: &[u8]) -> Option<(&'static str, &'static str)> {
    if is_zip(head) {
        let document = ZIPPED
            .iter()
            .find(|(name, ..)| memchr::memmem::find(head, name).is_some());
        return Some(document.map_or(("a zip archive", EXTRACT), |row| (row.1, row.2)));
    } else if is_tar(head) {
        return Some(("a tar archive", EXTRACT));
    } else if is_cpio(head) {
        return Some(("a cpio archive", EXTRACT));
    } else if let [b'B', b'Z', b'h', b'1'..=b'9', b'1', b'A', b'Y', ..] = head {
        return Some(("bzip2 data", DECOMPRESS));
    }
    let head = head.strip_prefix("\u{feff}".as_bytes()).unwrap_or(head);
    SIGNATURES
        .iter()
        .find(|row| head.starts_with(row.0))
        .map(|row| (row.1, row.2))
}

/// The oldest tar format has no signature. Every tar header has a checksum, however: the sum of its
/// bytes, with the checksum field counted as spaces.
fn is_tar(head: &[u8]) -> bool {
    let Some(header) = head
        .first_chunk::<HEAD_LENGTH>()
        .filter(|header| header.contains(&0))
    else {
        return false;
    };
    let field = 148..156;
    let sum = |bytes: &[u8]| bytes.iter().map(|&byte| u32::from(byte)).sum::<u32>();
    let stated = String::from_utf8_lossy(&header[field.clone()]);
    u32::from_str_radix(stated.trim_matches([' ', '\0']), 8)
        == Ok(sum(header) - sum(&header[field]) + sum(&[b' '; 8]))
}

/// A header of at least 76 digits, then a name that ends in NUL.
fn is_cpio(head: &[u8]) -> bool {
    let digits = head
        .iter()
        .take_while(|byte| byte.is_ascii_hexdigit())
        .count();
    head.starts_with(b"07070")
        && digits >= 76
        && head.iter().take(HEAD_LENGTH).any(|&byte| byte == 0)
}
