//! `%until`: the first closer after an opener, and the longest of those that begin there.
//!
//! A closer is parts in a row, each an automaton or the text of one of the opener's groups. One
//! pass over the text tries every beginning at once. A thread is a beginning that is within some
//! part, and of two threads in one state the earlier survives. A group's text is followed as by
//! Knuth, Morris and Pratt (1977). So `]\1]` is found in linear time in `]===]==]=]`, however long
//! the group is.

use crate::runtime::{Scan, Span, VecDeque, scan_to};

#[derive(Clone, Copy, Debug)]
pub enum CloserPart {
    /// The start of an automaton, and the ASCII byte that all its matches begin with, if any.
    Match(u32, Option<u8>),
    /// A group of the opener, counted from 1.
    Group(u32),
}

/// The threads within one part. Each is known by the offset at which its closer began.
enum Threads<'t> {
    /// The start of the automaton, and each thread's state and beginning.
    Match(u32, Vec<(u32, usize)>),
    Group(GroupThreads<'t>),
}

struct GroupThreads<'t> {
    wanted: &'t [u8],
    /// For each length, that of the longest shorter prefix that is also its suffix.
    borders: Vec<usize>,
    /// The length of the longest prefix of `wanted` that ends here.
    matched: usize,
    /// Where each thread entered this part, and its beginning.
    entered: VecDeque<(usize, usize)>,
}

impl<'t> GroupThreads<'t> {
    fn new(wanted: &'t [u8]) -> Self {
        let mut this = Self { wanted, borders: vec![0, 0], matched: 0, entered: VecDeque::new() };
        for &byte in wanted.iter().skip(1) {
            this.extend(byte);
            this.borders.push(this.matched);
        }
        Self { matched: 0, ..this }
    }

    fn extend(&mut self, byte: u8) {
        while self.matched > 0 && self.wanted.get(self.matched) != Some(&byte) {
            self.matched = self.borders[self.matched];
        }
        self.matched += usize::from(self.wanted.get(self.matched) == Some(&byte));
    }
}

impl Scan<'_, '_> {
    /// The end of the first closer after `opener`.
    pub fn until(
        &mut self,
        parts: core::ops::Range<u32>,
        groups: Option<u32>,
        opener: Span,
    ) -> Option<usize> {
        let texts: Vec<Vec<u8>> = Vec::new();
        // only with: groups
        let texts = groups.map_or(texts, |first| self.groups(first, opener.clone()));
        let key = (parts.start, texts);
        if self.scanner.memory.closerless.get(&key).is_some_and(|&from| from <= opener.end) {
            self.saw_end = true;
            return None;
        }

        let threads = |part: &CloserPart| match *part {
            CloserPart::Match(start, _) => Threads::Match(start, Vec::new()),
            CloserPart::Group(number) => {
                let text = key.1.get(number as usize).map_or(&[][..], Vec::as_slice);
                Threads::Group(GroupThreads::new(text))
            }
        };
        let parts = &self.forms.closer_parts[parts.start as usize..parts.end as usize];
        let first = match parts.first() {
            Some(&CloserPart::Match(_, first)) => first,
            _ => None,
        };
        let end =
            self.search(&mut parts.iter().map(threads).collect::<Vec<_>>(), first, opener.end);
        if end.is_none() {
            self.scanner.memory.closerless.insert(key, opener.end);
            self.scanner.horizon = self.text.len();
        }
        end
    }

    fn search(
        &mut self,
        parts: &mut [Threads<'_>],
        first: Option<u8>,
        mut at: usize,
    ) -> Option<usize> {
        let mut best: Option<Span> = None;
        let mut is_busy = false;
        loop {
            if !is_busy {
                at = self.next_chance(parts, first, at);
            }
            let entering = best.is_none().then_some(at);
            let arrived = parts.iter_mut().fold(entering, |it, part| self.enter(part, it, at));
            if let Some(start) = arrived {
                if best.as_ref().map(|best| best.start) != Some(start) {
                    parts.iter_mut().for_each(|part| part.drop_later_than(start));
                }
                best = Some(start..at);
            }

            if at == self.text.len() {
                self.saw_end |= best.is_none() || parts.iter().any(|part| self.can_go_on(part));
                return best.map(|best| best.end);
            }
            is_busy = parts.iter_mut().fold(false, |it, part| self.advance(part, at) | it);
            at += 1;
            if best.is_some() && !is_busy {
                return best.map(|best| best.end);
            }
        }
    }

    /// With no thread under way, passes the bytes that no closer begins with.
    fn next_chance(&self, parts: &[Threads<'_>], first: Option<u8>, at: usize) -> usize {
        let (lexicon, text) = (&self.scanner.lexicon, self.text);
        match parts.first() {
            Some(&Threads::Match(start, _)) if self.forms.matches(start).is_empty() => {
                let found = match first {
                    Some(byte) => scan_to(text, at, |chunk| chunk.is(byte)),
                    None => (at..text.len()).find(|&it| lexicon.step(start, text, it) != 0),
                };
                found.unwrap_or(text.len())
            }
            _ => at,
        }
    }

    /// Lets a thread into a part at `at`, and gives the earliest that is through it there.
    fn enter(&self, part: &mut Threads<'_>, entering: Option<usize>, at: usize) -> Option<usize> {
        match part {
            Threads::Match(start, threads) => {
                threads.extend(entering.map(|began| (*start, began)));
                let through = threads.iter().filter(|it| !self.forms.matches(it.0).is_empty());
                through.map(|it| it.1).min()
            }
            Threads::Group(group) => {
                group.entered.extend(entering.map(|began| (at, began)));
                let first = group.entered.front();
                first.filter(|it| it.0 + group.wanted.len() == at).map(|it| it.1)
            }
        }
    }

    /// Moves a part's threads over the byte at `at`, and returns whether any is left.
    fn advance(&self, part: &mut Threads<'_>, at: usize) -> bool {
        match part {
            Threads::Match(_, threads) => {
                threads.retain_mut(|(state, _)| {
                    *state = self.scanner.lexicon.step(*state, self.text, at);
                    *state != 0
                });
                threads.sort_unstable();
                threads.dedup_by_key(|thread| thread.0);
                !threads.is_empty()
            }
            Threads::Group(group) => {
                // Bytes may have been passed over while it had no thread.
                let oldest = group.entered.front().map_or(at, |it| it.0);
                while group.matched > at - oldest {
                    group.matched = group.borders[group.matched];
                }
                group.extend(self.text[at]);
                while group.entered.front().is_some_and(|it| it.0 + group.matched <= at) {
                    group.entered.pop_front();
                }
                !group.entered.is_empty()
            }
        }
    }

    fn can_go_on(&self, part: &Threads<'_>) -> bool {
        match part {
            Threads::Match(_, threads) => {
                threads.iter().any(|it| !self.forms.reach(it.0).is_empty())
            }
            Threads::Group(group) => {
                group.entered.back().is_some_and(|it| it.0 + group.wanted.len() > self.text.len())
            }
        }
    }
}

impl Threads<'_> {
    fn drop_later_than(&mut self, start: usize) {
        match self {
            Self::Match(_, threads) => threads.retain(|it| it.1 <= start),
            Self::Group(group) => group.entered.retain(|it| it.1 <= start),
        }
    }
}
