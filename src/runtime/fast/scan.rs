//! The search for the end of a run of bytes, a chunk at a time.

use crate::runtime::{CHUNK, Chunk, Marks};

/// A search looks at this many bytes in place, and calls a loop for the rest. Most runs end sooner,
/// and a loop of its own keeps its constants in registers.
const NEAR: usize = 2 * CHUNK;

/// Gives an offset at or past the end of the text if it finds nothing.
#[inline(always)]
fn search(text: &[u8], at: usize, find: impl Fn(Chunk) -> Option<usize>) -> usize {
    let Some(near) = text.get(at..).and_then(<[u8]>::first_chunk::<NEAR>) else {
        return search_far(text, at, find);
    };
    for index in 0..NEAR / CHUNK {
        let bytes = near[index * CHUNK..].first_chunk();
        if let Some(found) = bytes.and_then(|&bytes| find(Chunk::new(bytes))) {
            return at + index * CHUNK + found;
        }
    }
    search_far(text, at + NEAR, find)
}

#[inline(never)]
fn search_far(text: &[u8], at: usize, find: impl Fn(Chunk) -> Option<usize>) -> usize {
    let mut rest = text.get(at..).unwrap_or(&[]);
    while let Some((&bytes, later)) = rest.split_first_chunk() {
        if let Some(found) = find(Chunk::new(bytes)) {
            return text.len() - rest.len() + found;
        }
        rest = later;
    }

    let bytes = core::array::from_fn(|index| rest.get(index).copied().unwrap_or(0));
    text.len() - rest.len() + find(Chunk::new(bytes)).unwrap_or(CHUNK)
}

/// The offset of the first byte from `at` on that `stops` marks. `None` if the text ends first.
#[inline(always)]
pub fn scan_to(text: &[u8], at: usize, stops: impl Fn(Chunk) -> Marks) -> Option<usize> {
    let end = search(text, at, move |chunk| Chunk::first(stops(chunk)));
    if end < text.len() { Some(end) } else { None }
}

/// The same for the first byte that is not `byte`.
#[inline(always)]
pub fn scan_past(text: &[u8], at: usize, byte: u8) -> Option<usize> {
    let end = search(text, at, move |chunk| chunk.first_other_than(byte));
    if end < text.len() { Some(end) } else { None }
}

/// The end of the character that begins at `at` in valid UTF-8.
#[inline(always)]
pub fn end_of_character(text: &[u8], at: usize) -> Option<usize> {
    let end = at + text.get(at)?.leading_ones().max(1) as usize;
    if end <= text.len() { Some(end) } else { None }
}
