//! A file, a piece at a time.

use std::io::{self, Read};

use crate::support::files::{Decoder, ReadError};

const RAW_CHUNK: usize = 64 << 10;

pub(crate) enum Chunks<'a> {
    /// As UTF-8 without a byte order mark, however it was saved. A piece is whole characters.
    Decoded(Box<Decoder<Box<dyn Read + 'a>>>),
    /// As it is, for a grammar with `%bytes`.
    Raw(Box<dyn Read + 'a>),
}

impl<'a> Chunks<'a> {
    pub(crate) fn new(reader: impl Read + 'a, is_bytes: bool) -> Self {
        match is_bytes {
            true => Self::Raw(Box::new(reader)),
            false => Self::Decoded(Box::new(Decoder::new(Box::new(reader)))),
        }
    }

    /// Appends at least one byte to `bytes`, or returns false at the end.
    pub(crate) fn read_into(&mut self, bytes: &mut Vec<u8>) -> Result<bool, ReadError> {
        let before = bytes.len();
        match self {
            Self::Decoded(decoder) => {
                let mut text = String::new();
                decoder.read_into(&mut text)?;
                bytes.extend_from_slice(text.as_bytes());
            }
            Self::Raw(reader) => {
                let mut chunk = vec![0; RAW_CHUNK];
                let count = loop {
                    match reader.read(&mut chunk) {
                        Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                        read => break read?,
                    }
                };
                bytes.extend_from_slice(&chunk[..count]);
            }
        }
        Ok(bytes.len() > before)
    }
}
