//! The search for a closer that is a fixed text. It begins with an ASCII byte, as does an opener.

use crate::runtime::run_to;

/// The end of the first `closer` from `at` on.
#[inline(always)]
pub fn end_of_closer(text: &[u8], mut at: usize, closer: &[u8]) -> Option<usize> {
    loop {
        at = run_to(text, at, |chunk| chunk.is(closer[0]))?;
        if text[at..].starts_with(closer) {
            return Some(at + closer.len());
        }
        at += 1;
    }
}

/// The end of the `closer` that balances an opener just before `at`. Neither begins the other.
#[inline(always)]
pub fn end_of_nest(text: &[u8], mut at: usize, opener: &[u8], closer: &[u8]) -> Option<usize> {
    let mut depth = 1_usize;
    while depth > 0 {
        at = run_to(text, at, |chunk| chunk.is(opener[0]) | chunk.is(closer[0]))?;
        if text[at..].starts_with(closer) {
            (at, depth) = (at + closer.len(), depth - 1);
        } else if text[at..].starts_with(opener) {
            (at, depth) = (at + opener.len(), depth + 1);
        } else {
            at += 1;
        }
    }
    Some(at)
}
