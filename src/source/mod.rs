//! Files as people save them: the one place that decodes text, and the one that writes it.

mod decode;
mod write;

use std::fs::File;
use std::io::Read;
use std::path::Path;

pub(crate) use decode::{Decoder, ReadError};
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_endless_file_is_refused() {
        let error = read_all(std::io::repeat(b' ')).unwrap_err();
        assert!(error.to_string().contains("16 MB"), "{error}");
    }
}
