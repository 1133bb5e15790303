//! The search for the end of a run of bytes, a chunk at a time.

use crate::runtime::{CHUNK, Chunk, Marks};

/// The offset of the first byte from `at` on that `stops` marks. `None` if the text ends first.
#[inline(always)]
pub fn scan_to(text: &[u8], mut at: usize, stops: impl Fn(Chunk) -> Marks) -> Option<usize> {
    while let Some(&bytes) = text.get(at..)?.first_chunk() {
        if let Some(index) = Chunk::first(stops(Chunk::new(bytes))) {
            return Some(at + index);
        }
        at += CHUNK;
    }
    scan_last_bytes(text, at, stops)
}

#[cold]
#[inline(never)]
fn scan_last_bytes(text: &[u8], at: usize, stops: impl Fn(Chunk) -> Marks) -> Option<usize> {
    let rest = &text[at..];
    let mut bytes = [0; CHUNK];
    bytes[..rest.len()].copy_from_slice(rest);
    Chunk::first(stops(Chunk::new(bytes))).filter(|&index| index < rest.len()).map(|it| at + it)
}

/// The end of the character that begins at `at` in valid UTF-8.
#[inline(always)]
pub fn end_of_character(text: &[u8], at: usize) -> Option<usize> {
    let end = at + text.get(at)?.leading_ones().max(1) as usize;
    if end <= text.len() { Some(end) } else { None }
}
