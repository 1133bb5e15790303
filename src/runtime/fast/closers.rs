//! The searches for closers. Each text that they look for begins with an ASCII byte.

use crate::runtime::scan_to;

/// The end of the first `closer` from `at` on.
#[inline(always)]
pub fn end_of_closer(text: &[u8], mut at: usize, closer: &[u8]) -> Option<usize> {
    loop {
        at = scan_to(text, at, |chunk| chunk.is(closer[0]))?;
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
        at = scan_to(text, at, |chunk| chunk.is(opener[0]) | chunk.is(closer[0]))?;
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

/// The end of the first `before`, group and `after` in a row, from `at` on. The group is the run of
/// bytes that ends `suffix` bytes before `at`.
#[inline]
pub fn end_of_echo(
    text: &[u8],
    mut at: usize,
    suffix: usize,
    is_in_group: impl Fn(u8) -> bool,
    before: &[u8],
    after: &[u8],
) -> Option<usize> {
    let group = text[..at - suffix].rsplit(|&byte| !is_in_group(byte)).next()?;
    loop {
        at = scan_to(text, at, |chunk| chunk.is(before[0]))?;
        let rest = text[at..].strip_prefix(before).and_then(|rest| rest.strip_prefix(group));
        if let Some(rest) = rest.and_then(|rest| rest.strip_prefix(after)) {
            return Some(text.len() - rest.len());
        }
        at += 1;
    }
}
