//! Reading and writing: files, encodings and formats.
