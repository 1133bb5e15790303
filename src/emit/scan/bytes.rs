//! Sets of bytes, and their text as a pattern or as a test on a chunk.

use std::ops::{BitAnd, BitOr, Not, Sub};

/// With more tests than this, a chunk is no faster than a loop over bytes.
const MAX_CHUNK_TESTS: usize = 8;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Bytes {
    ascii: u128,
    high: u128,
}

impl Bytes {
    pub(super) const ALL: Self = Self { ascii: !0, high: !0 };
    pub(super) const NON_ASCII: Self = Self { ascii: 0, high: !0 };
    pub(super) const LETTERS: Self = Self { ascii: 0x07ff_fffe_07ff_fffe << 64, high: 0 };

    pub(super) fn one(byte: u8) -> Self {
        let bit = 1 << (byte & 0x7f);
        if byte.is_ascii() { Self { ascii: bit, high: 0 } } else { Self { ascii: 0, high: bit } }
    }

    pub(super) fn contains(self, byte: u8) -> bool {
        self.meets(Self::one(byte))
    }

    pub(super) fn meets(self, other: Self) -> bool {
        !(self & other).is_empty()
    }

    pub(super) fn covers(self, other: Self) -> bool {
        (other - self).is_empty()
    }

    pub(super) fn is_empty(self) -> bool {
        self.ascii | self.high == 0
    }

    pub(super) fn len(self) -> u32 {
        self.ascii.count_ones() + self.high.count_ones()
    }

    pub(super) fn first(self) -> Option<u8> {
        match (self.ascii, self.high) {
            (0, 0) => None,
            (0, high) => Some(0x80 + high.trailing_zeros() as u8),
            (ascii, _) => Some(ascii.trailing_zeros() as u8),
        }
    }

    pub(super) fn iter(mut self) -> impl Iterator<Item = u8> {
        std::iter::from_fn(move || self.first().inspect(|&byte| self = self - Self::one(byte)))
    }

    /// The first and last byte of each run.
    fn ranges(self) -> Vec<(u8, u8)> {
        let bytes: Vec<_> = self.iter().collect();
        bytes.chunk_by(|a, b| a + 1 == *b).map(|run| (run[0], run[run.len() - 1])).collect()
    }

    /// As a pattern: `b'0'..=b'9' | b'_'`.
    pub(super) fn pattern(self) -> String {
        let range = |(first, last): (u8, u8)| match last - first {
            0 => literal(first),
            1 => format!("{} | {}", literal(first), literal(last)),
            _ => format!("{}..={}", literal(first), literal(last)),
        };
        self.ranges().into_iter().map(range).collect::<Vec<_>>().join(" | ")
    }

    /// A closure that marks the bytes of a chunk that are not in the set, if a short one does.
    pub(super) fn stops(self) -> Option<String> {
        if self.high != 0 && !self.covers(Self::NON_ASCII) {
            return None;
        }
        let (inside, outside) = (self.chunk_tests(), (!self).chunk_tests());
        let (count, test) = match (inside.len(), outside.len()) {
            (0, _) | (_, 0) => return None,
            (1, _) => (1, format!("!{}", inside[0])),
            (count, others) if count < others => (count, format!("!({})", inside.join(" | "))),
            (_, count) => (count, outside.join(" | ")),
        };
        (count <= MAX_CHUNK_TESTS).then(|| format!("|c| {test}"))
    }

    fn chunk_tests(self) -> Vec<String> {
        let range = |(first, last): (u8, u8)| match first == last {
            true => format!("c.is({})", literal(first)),
            false => format!("c.within({}, {})", literal(first), literal(last)),
        };
        let ascii = self - Self::NON_ASCII;
        let mut tests: Vec<_> = ascii.ranges().into_iter().map(range).collect();

        let others = (ascii - Self::LETTERS).ranges();
        if ascii.covers(Self::LETTERS) && others.len() < tests.len() {
            tests = ["c.letters()".to_owned()]
                .into_iter()
                .chain(others.into_iter().map(range))
                .collect();
        }
        tests.extend((self.high != 0).then(|| "c.non_ascii()".to_owned()));
        tests
    }
}

fn literal(byte: u8) -> String {
    match byte {
        b'"' => "b'\"'".to_owned(),
        b'\t' | b'\n' | b'\r' | b' '..=b'~' => format!("b'{}'", byte.escape_ascii()),
        _ => format!("{byte:#04x}"),
    }
}

/// A byte string literal.
pub(super) fn string(bytes: &[u8]) -> String {
    format!("b\"{}\"", bytes.escape_ascii())
}

impl BitOr for Bytes {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self { ascii: self.ascii | other.ascii, high: self.high | other.high }
    }
}

impl BitAnd for Bytes {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self { ascii: self.ascii & other.ascii, high: self.high & other.high }
    }
}

impl Not for Bytes {
    type Output = Self;

    fn not(self) -> Self {
        Self { ascii: !self.ascii, high: !self.high }
    }
}

impl Sub for Bytes {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self & !other
    }
}

impl FromIterator<u8> for Bytes {
    fn from_iter<I: IntoIterator<Item = u8>>(bytes: I) -> Self {
        bytes.into_iter().map(Self::one).fold(Self::default(), BitOr::bitor)
    }
}

#[cfg(test)]
mod tests {
    use super::Bytes;

    fn set(test: fn(&u8) -> bool) -> Bytes {
        (0..=255).filter(test).collect()
    }

    #[test]
    fn a_pattern_is_made_of_ranges() {
        assert_eq!(Bytes::LETTERS.pattern(), "b'A'..=b'Z' | b'a'..=b'z'");
        assert_eq!(set(|it| b"\t\n'\xff".contains(it)).pattern(), r"b'\t' | b'\n' | b'\'' | 0xff");
    }

    #[test]
    fn a_chunk_is_tested_for_the_set_or_for_the_rest() {
        let name = set(|it| it.is_ascii_alphabetic() || *it == b'_');
        assert_eq!(name.stops().unwrap(), "|c| !(c.letters() | c.is(b'_'))");
        assert_eq!(set(|it| *it != b'\n').stops().unwrap(), r"|c| c.is(b'\n')");
        assert_eq!(set(|it| it % 2 == 0).stops(), None);
        assert_eq!(Bytes::ALL.stops(), None);
    }
}
