//! Builds a typed tree in one vector of words, so that no node is allocated or dropped by itself.
//!
//! Every value is the index of a few words:
//!
//! | Value | Words |
//! |---|---|
//! | Text | start, end |
//! | A node | variant, start, end, and a value for each field |
//! | A tuple | a value for each part |
//! | A list, or an option | its last link, or `NO_ITEMS`. A link is the next link and an item |
//!
//! The last link of a list leads back to the first, so two lists join by swapping two words.

use crate::runtime::{Span, Spans};

pub type Word = u32;
pub const NO_ITEMS: Word = 0;
/// The words of a node before its fields.
pub const NODE_HEAD: usize = 3;

pub struct Arena {
    pub words: Vec<Word>,
    /// The values of the symbols that are in no complete term.
    values: Vec<Word>,
    pub spans: Spans,
}

impl Arena {
    #[inline]
    pub fn new(text_length: usize) -> Self {
        let mut words = Vec::with_capacity(32 + (text_length / 2).min(1 << 24));
        words.push(NO_ITEMS);
        Self { words, values: Vec::with_capacity(32), spans: Spans::new() }
    }

    /// Whether every index and offset has kept its value.
    pub fn fits(&self, text_length: usize) -> bool {
        text_length.max(self.words.len()) <= Word::MAX as usize
    }

    /// Takes the values of the last symbols that have one.
    #[inline(always)]
    pub fn take<const N: usize>(&mut self) -> [Word; N] {
        let (mut values, first) = ([0; N], self.values.len() - N);
        values.copy_from_slice(&self.values[first..]);
        self.values.truncate(first);
        values
    }

    #[inline(always)]
    pub fn give(&mut self, value: Word) {
        self.values.push(value);
    }

    #[inline(always)]
    pub fn tuple<const N: usize>(&mut self, parts: [Word; N]) -> Word {
        let index = self.words.len();
        self.words.extend_from_slice(&parts);
        index as Word
    }

    #[inline(always)]
    pub fn give_text(&mut self, span: Span) {
        let text = self.tuple([span.start as Word, span.end as Word]);
        self.give(text);
    }

    /// The start and the end of the last `count` kept symbols.
    #[inline(always)]
    pub fn span(&self, count: usize) -> [Word; 2] {
        let span = self.spans.last(count);
        [span.start as Word, span.end as Word]
    }

    /// A list of one item.
    #[inline(always)]
    pub fn only(&mut self, item: Word) -> Word {
        self.tuple([self.words.len() as Word, item])
    }

    #[inline(always)]
    pub fn concatenate(&mut self, first: Word, second: Word) -> Word {
        if first != NO_ITEMS && second != NO_ITEMS {
            self.words.swap(first as usize, second as usize);
        }
        if second == NO_ITEMS { first } else { second }
    }
}

#[cfg(test)]
mod tests {
    use super::{Arena, NO_ITEMS};
    use crate::runtime::{Cell, Store};

    #[test]
    fn lists_join_in_order_on_either_side() {
        let mut arena = Arena::new(4);
        let [a, b, c, d] = [0, 1, 2, 3].map(|start| {
            let text = arena.tuple([start, start + 1]);
            arena.only(text)
        });
        let mut list = NO_ITEMS;
        for (before, after) in [(b, NO_ITEMS), (NO_ITEMS, c), (a, d)] {
            list = arena.concatenate(before, list);
            list = arena.concatenate(list, after);
        }
        arena.give(list);
        assert_eq!(
            Store::new(b"abcd", arena, &[]).root().list(Cell::text),
            [b"a", b"b", b"c", b"d"]
        );
    }
}
