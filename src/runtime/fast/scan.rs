//! The search for the end of a run of bytes, a chunk at a time.

use crate::runtime::{CHUNK, Chunk, Marks};

#[inline(always)]
fn chunk_at(text: &[u8], at: usize) -> Option<Chunk> {
    // No text is long enough for the mask to matter. It tells the compiler that the sum cannot wrap.
    let at = at & (usize::MAX >> 1);
    Some(Chunk::new(*text.get(at..at + CHUNK)?.first_chunk()?))
}

/// The offset of the first byte from `at` on that `stops` marks. It looks only at whole chunks, so it
/// may give `None` for a byte near the end of the text.
#[inline(always)]
pub fn run_to(text: &[u8], mut at: usize, stops: impl Fn(Chunk) -> Marks) -> Option<usize> {
    loop {
        if let Some(index) = Chunk::first(stops(chunk_at(text, at)?)) {
            return Some(at + index);
        }
        at += CHUNK;
    }
}

/// The same for the first byte that is not `byte`.
#[inline(always)]
pub fn run_of(text: &[u8], mut at: usize, byte: u8) -> Option<usize> {
    loop {
        if let Some(index) = chunk_at(text, at)?.first_other_than(byte) {
            return Some(at + index);
        }
        at += CHUNK;
    }
}

/// `run_to`, but `None` only if no byte is marked.
#[inline(always)]
pub fn scan_to(text: &[u8], at: usize, stops: impl Fn(Chunk) -> Marks) -> Option<usize> {
    run_to(text, at, &stops).or_else(|| {
        let (_, rest) = text.get(at..)?.split_at((text.len() - at) / CHUNK * CHUNK);
        let mut bytes = [0; CHUNK];
        bytes[..rest.len()].copy_from_slice(rest);
        let index = Chunk::first(stops(Chunk::new(bytes))).filter(|&index| index < rest.len())?;
        Some(text.len() - rest.len() + index)
    })
}

/// The end of the character that begins at `at` in valid UTF-8.
#[inline(always)]
pub fn end_of_character(text: &[u8], at: usize) -> Option<usize> {
    let end = at + text.get(at)?.leading_ones().max(1) as usize;
    if end <= text.len() { Some(end) } else { None }
}
