//! Short random texts that a pattern matches.

use fastrand::Rng;
use regex_syntax::hir::{Class, Hir, HirKind};

use super::{below, pick};
use crate::grammar::{Closer, CloserPiece, Pattern};
use crate::support::id::HashMap;

/// How many samples are tried for one token. Later ones are longer and less plain.
pub(super) const TRIES: usize = 200;

/// A pattern, ready to be sampled.
pub(super) struct Word {
    opener: Hir,
    /// What follows the opener's text: for `%until` and `%nested`, the closer.
    closer: Vec<Piece>,
    /// What `%before` wants after it.
    follower: Option<Hir>,
}

enum Piece {
    Match(Hir),
    Group(usize),
}

enum Task<'a> {
    /// At this depth of repetitions.
    Write(&'a Hir, usize),
    /// The group with this number, which began at this offset, ends here.
    Capture(usize, usize),
}

impl Word {
    pub(super) fn new(pattern: &Pattern) -> Self {
        let piece = |piece: &CloserPiece| match piece {
            CloserPiece::Match(matcher) => Piece::Match(matcher.hir()),
            CloserPiece::Group(number) => Piece::Group(*number),
        };
        let closer = match &pattern.closer {
            None => Vec::new(),
            Some(Closer::Until(pieces)) => pieces.iter().map(piece).collect(),
            Some(Closer::Nested(text)) => vec![Piece::Match(Hir::literal(text.as_bytes()))],
        };
        let follower = pattern.follower.as_ref().filter(|follower| follower.is_wanted);
        Self {
            opener: pattern.matcher.hir(),
            closer,
            follower: follower.map(|it| it.matcher.hir()),
        }
    }

    pub(super) fn sample(&self, attempt: usize, random: &mut Rng) -> Vec<u8> {
        let (mut text, groups) = sample(&self.opener, attempt, random);
        if !self.closer.is_empty() {
            text.extend((0..random.u8(..6)).map(|_| random.u8(b'a'..=b'z')));
        }
        for piece in &self.closer {
            match piece {
                Piece::Match(hir) => text.extend(sample(hir, attempt, random).0),
                Piece::Group(number) => text.extend(groups.get(number).into_iter().flatten()),
            }
        }
        text
    }

    /// A text that may follow a sample; empty unless the pattern has `%before`.
    pub(super) fn sequel(&self, random: &mut Rng) -> Vec<u8> {
        self.follower.as_ref().map_or(Vec::new(), |hir| sample(hir, 0, random).0)
    }
}

/// A match of `hir`, and the text of each group.
fn sample(hir: &Hir, attempt: usize, random: &mut Rng) -> (Vec<u8>, HashMap<usize, Vec<u8>>) {
    let (mut bytes, mut groups) = (Vec::new(), HashMap::default());
    let mut work = vec![Task::Write(hir, 0)];
    while let Some(task) = work.pop() {
        let (hir, depth) = match task {
            Task::Write(hir, depth) => (hir, depth),
            Task::Capture(number, start) => {
                groups.insert(number, bytes[start..].to_vec());
                continue;
            }
        };
        match hir.kind() {
            HirKind::Empty | HirKind::Look(_) => {}
            HirKind::Literal(literal) => bytes.extend(&literal.0),
            HirKind::Class(class) => match (class, character(class, attempt < TRIES / 4, random)) {
                (Class::Bytes(_), byte) => bytes.push(byte as u8),
                (Class::Unicode(_), letter) => {
                    bytes.extend(letter.encode_utf8(&mut [0; 4]).bytes())
                }
            },
            HirKind::Repetition(repetition) => {
                // Nested repetitions multiply, so the inner ones are shorter.
                let spare = match depth {
                    0 => 4 + attempt as u32 / 16,
                    1 | 2 => 1 + attempt as u32 / 64,
                    _ => u32::from(bytes.len() + work.len() < 64),
                };
                let most = repetition.min.saturating_add(spare);
                let count = random.u32(repetition.min..=repetition.max.unwrap_or(most).min(most));
                work.extend((0..count).map(|_| Task::Write(&repetition.sub, depth + 1)));
            }
            HirKind::Capture(capture) => {
                work.push(Task::Capture(capture.index as usize, bytes.len()));
                work.push(Task::Write(&capture.sub, depth));
            }
            HirKind::Concat(parts) => {
                work.extend(parts.iter().rev().map(|part| Task::Write(part, depth)));
            }
            HirKind::Alternation(choices) => {
                // The first choice is mostly the ordinary one, and escapes come after it.
                let bound = if random.bool() { 1 } else { choices.len() };
                work.push(Task::Write(&choices[below(random, bound)], depth));
            }
        }
    }
    (bytes, groups)
}

fn character(class: &Class, is_plain: bool, random: &mut Rng) -> char {
    let mut ranges: Vec<(char, char)> = match class {
        Class::Unicode(class) => class.iter().map(|r| (r.start(), r.end())).collect(),
        Class::Bytes(class) => {
            let range = |r: &regex_syntax::hir::ClassBytesRange| (r.start().into(), r.end().into());
            class.iter().map(range).collect()
        }
    };
    let printable = ranges.iter().take_while(|range| range.0 <= '~');
    let printable: Vec<char> =
        printable.flat_map(|&(low, high)| low.max(' ')..=high.min('~')).collect();
    if is_plain && let Some(letter) = pick(random, &printable) {
        return letter;
    }
    ranges.truncate(64);
    pick(random, &ranges).map_or(' ', |(low, high)| random.char(low..=high))
}
