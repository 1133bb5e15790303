//! Files as people save them: the one place that decodes text, and the one that writes it.

mod decode;
mod write;

use std::fs::File;
use std::io::Read;
use std::path::Path;

pub(crate) use decode::{Decoder, Encoding, ReadError};
pub(crate) use write::write_atomically;

/// The most text that is read whole, in bytes. PostgreSQL's yacc file, with its code, has 0.5 MB.
const SIZE_LIMIT: usize = 16 << 20;

/// The decoded text of a grammar file, without its byte order mark.
pub(crate) fn read_text(path: &Path) -> Result<String, ReadError> {
    read_all(File::open(path)?)
}

pub(crate) fn read_all(reader: impl Read) -> Result<String, ReadError> {
    let mut decoder = Decoder::new(reader);
    let mut text = String::new();
    while decoder.read_into(&mut text)? {
        if text.len() > SIZE_LIMIT {
            return Err(ReadError::TooLarge { limit: SIZE_LIMIT });
        }
    }
    Ok(text)
}

/// Like [`read_all`], but text that is not UTF-8 is read as Latin-1, which the flag tells.
///
/// Old yacc files have such bytes in their comments, and yacc takes them.
#[cfg(feature = "cli")]
pub(crate) fn read_all_or_latin1(reader: impl Read) -> Result<(String, bool), ReadError> {
    let mut bytes = Vec::new();
    if reader.take(SIZE_LIMIT as u64 + 1).read_to_end(&mut bytes)? > SIZE_LIMIT {
        return Err(ReadError::TooLarge { limit: SIZE_LIMIT });
    }
    match read_all(&bytes[..]) {
        Err(ReadError::NotUtf8 { .. }) => Ok((bytes.into_iter().map(char::from).collect(), true)),
        text => Ok((text?, false)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_endless_file_is_refused() {
        let error = read_all(std::io::repeat(b' ')).unwrap_err();
        assert!(error.to_string().contains("16 MB"), "{error}");
    }
}
