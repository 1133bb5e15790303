//! A streaming decoder for UTF-8 and UTF-16.

use std::fmt;
use std::io::{self, Read};

use crate::support::diagnostic::{Diagnostic, Place, Tracker};

const CHUNK: usize = 64 << 10;

#[derive(Debug)]
pub(crate) enum ReadError {
    Io(io::Error),
    /// `offset` counts the file's own bytes from 0.
    NotUtf8 {
        byte: u8,
        offset: usize,
        place: Place,
    },
    NotUtf16 {
        offset: usize,
        place: Place,
    },
    Utf32,
    TooLarge {
        limit: usize,
    },
}

impl ReadError {
    pub(crate) fn diagnostic(&self, file_name: &str) -> Diagnostic {
        Diagnostic::error(format!("cannot read {file_name}: {self}"))
    }
}

impl From<io::Error> for ReadError {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Io(error) => error.fmt(f),
            Self::NotUtf8 { byte, offset, place } => write!(
                f,
                "byte {byte:#04X} at {place} (offset {offset}) is not UTF-8; the text may be in a \
                 legacy encoding such as Latin-1 or Windows-1252: save it as UTF-8, or convert it \
                 with `iconv -f WINDOWS-1252 -t UTF-8`"
            ),
            Self::NotUtf16 { offset, place } => write!(
                f,
                "the text is UTF-16 but has half a character at {place} (offset {offset}): save \
                 it again, as UTF-8"
            ),
            Self::Utf32 => f.write_str(
                "the text is UTF-32: save it as UTF-8, or convert it with \
                 `iconv -f UTF-32 -t UTF-8`",
            ),
            Self::TooLarge { limit } => {
                write!(f, "it is larger than the limit of {} MB", limit >> 20)
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Scheme {
    Utf8,
    Utf16LittleEndian,
    Utf16BigEndian,
}

/// How a file's text is saved.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Encoding {
    scheme: Scheme,
    /// Whether it starts with a byte order mark.
    is_marked: bool,
}

impl Encoding {
    /// That of a file which starts with `bytes`.
    pub(crate) fn of(bytes: &[u8]) -> Self {
        let (scheme, is_marked) = match bytes {
            [0xef, 0xbb, 0xbf, ..] => (Scheme::Utf8, true),
            [0xff, 0xfe, ..] => (Scheme::Utf16LittleEndian, true),
            [0xfe, 0xff, ..] => (Scheme::Utf16BigEndian, true),
            _ => (guess(&bytes[..bytes.len().min(1024)]), false),
        };
        Self { scheme, is_marked }
    }

    /// A whole file that holds `text`.
    pub(crate) fn encode(self, text: &str) -> Vec<u8> {
        let text = if self.is_marked { format!("\u{feff}{text}") } else { text.to_owned() };
        match self.scheme {
            Scheme::Utf8 => text.into_bytes(),
            Scheme::Utf16LittleEndian => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Scheme::Utf16BigEndian => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        }
    }
}

/// Turns bytes into text a chunk at a time. All text before a bad byte comes before its error.
pub(crate) struct Decoder<R> {
    reader: R,
    scheme: Option<Scheme>,
    /// Its first `filled` bytes are read and not yet decoded.
    bytes: Box<[u8]>,
    filled: usize,
    /// Where `bytes` starts in the file.
    offset: usize,
    tracker: Tracker,
    ended: bool,
}

impl<R: Read> Decoder<R> {
    pub(crate) fn new(reader: R) -> Self {
        Self {
            reader,
            scheme: None,
            bytes: vec![0; CHUNK].into(),
            filled: 0,
            offset: 0,
            tracker: Tracker::default(),
            ended: false,
        }
    }

    /// Appends at least one character to `text`, or returns false at the end.
    pub(crate) fn read_into(&mut self, text: &mut String) -> Result<bool, ReadError> {
        let scheme = match self.scheme {
            Some(scheme) => scheme,
            None => self.detect()?,
        };
        loop {
            let before = text.len();
            let bytes = &self.bytes[..self.filled];
            let (used, invalid) = match scheme {
                Scheme::Utf8 => decode_utf8(bytes, text),
                Scheme::Utf16LittleEndian => decode_utf16(bytes, u16::from_le_bytes, text),
                Scheme::Utf16BigEndian => decode_utf16(bytes, u16::from_be_bytes, text),
            };
            if used > 0 {
                self.consume(used);
                self.tracker.advance(&text[before..]);
                return Ok(true);
            }
            if invalid || (self.ended && self.filled > 0) {
                let (byte, offset, place) = (self.bytes[0], self.offset, self.tracker.place());
                return Err(match scheme {
                    Scheme::Utf8 => ReadError::NotUtf8 { byte, offset, place },
                    _ => ReadError::NotUtf16 { offset, place },
                });
            }
            if self.ended {
                return Ok(false);
            }
            self.fill()?;
        }
    }

    fn detect(&mut self) -> Result<Scheme, ReadError> {
        // Someone who types a short line at a terminal must not be asked for more.
        while self.filled < 4
            && !self.ended
            && !matches!(self.bytes[..self.filled], [1..0x80, .., b'\n'])
        {
            self.fill()?;
        }
        let start = &self.bytes[..self.filled];
        if matches!(start, [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..]) {
            return Err(ReadError::Utf32);
        }
        let encoding = Encoding::of(start);
        self.consume(encoding.encode("").len());
        self.scheme = Some(encoding.scheme);
        Ok(encoding.scheme)
    }

    fn fill(&mut self) -> io::Result<()> {
        match self.reader.read(&mut self.bytes[self.filled..]) {
            Ok(0) => self.ended = true,
            Ok(count) => self.filled += count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
        Ok(())
    }

    fn consume(&mut self, count: usize) {
        self.bytes.copy_within(count..self.filled, 0);
        self.filled -= count;
        self.offset += count;
    }
}

/// UTF-16 without a mark shows in its ASCII characters, whose zero bytes all fall on one side.
fn guess(bytes: &[u8]) -> Scheme {
    let pairs = bytes.as_chunks::<2>().0;
    let zeros = |side: usize| pairs.iter().filter(|pair| pair[side] == 0).count();
    let prevails = |side: usize| {
        zeros(side) >= 2 && zeros(side) * 2 > pairs.len() && zeros(side) > 8 * zeros(1 - side)
    };
    if prevails(1) {
        Scheme::Utf16LittleEndian
    } else if prevails(0) {
        Scheme::Utf16BigEndian
    } else {
        Scheme::Utf8
    }
}

/// Returns how many bytes it decoded, and whether no further bytes can make the rest valid.
fn decode_utf8(bytes: &[u8], text: &mut String) -> (usize, bool) {
    match str::from_utf8(bytes) {
        Ok(valid) => {
            text.push_str(valid);
            (valid.len(), false)
        }
        Err(error) => {
            let (used, _) = decode_utf8(&bytes[..error.valid_up_to()], text);
            (used, error.error_len().is_some())
        }
    }
}

fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16, text: &mut String) -> (usize, bool) {
    let units = bytes.as_chunks().0.iter().map(|&pair| unit(pair));
    let mut used = 0;
    for character in char::decode_utf16(units).map_while(Result::ok) {
        text.push(character);
        used += 2 * character.len_utf16();
    }
    (used, bytes.len() - used >= 4)
}

#[cfg(test)]
mod tests {
    use crate::support::files::read_all;

    /// Gives one byte for each read, so that every character is split.
    struct Trickle<'a>(&'a [u8]);

    impl std::io::Read for Trickle<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
            self.0.read(&mut buffer[..1])
        }
    }

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = "S → a ε\r\n| '𝄞'";
        for marked in [text.to_owned(), format!("\u{feff}{text}")] {
            let little = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big = marked.encode_utf16().flat_map(u16::to_be_bytes).collect();
            for bytes in [marked.into_bytes(), little, big] {
                assert_eq!(read_all(&bytes[..]).unwrap(), text);
                assert_eq!(super::Encoding::of(&bytes).encode(text), bytes);
                assert_eq!(read_all(Trickle(&bytes)).unwrap(), text);
            }
        }
    }

    #[test]
    fn a_stray_zero_is_not_utf16() {
        for text in ["", "a\0", "abc\0def\0ghi", "\0\0\0\0"] {
            assert_eq!(read_all(text.as_bytes()).unwrap(), text);
        }
    }

    #[test]
    fn a_bad_byte_has_its_place() {
        let message = |bytes: &[u8]| read_all(Trickle(bytes)).unwrap_err().to_string();
        let latin = message(b"a\r\nb\rcaf\xe9 x");
        assert!(latin.starts_with("byte 0xE9 at line 3, column 4 (offset 8)"), "{latin}");
        assert!(message(b"ab\xe2\x86").contains("column 3"));
        assert!(message(b"\xff\xfea\0\0\xd8b\0").contains("half a character at line 1, column 2"));
        assert!(message(b"\xff\xfe\0\0a\0\0\0").contains("UTF-32"));
    }
}
