//! What the generated readers call to pass over several bytes at a time.

mod closers;
mod keywords;
mod scan;
#[cfg(test)]
mod tests;
#[cfg(test)]
mod vector;
mod word;

pub(crate) use {closers::*, keywords::*, scan::*, word::*};

use super::Piece;

pub(super) const SOURCES: &[Piece] = &[
    Piece { when: "chunks !simd", text: include_str!("word.rs"), exports: &[] },
    Piece { when: "chunks simd", text: include_str!("vector.rs"), exports: &[] },
    Piece { when: "chunks", text: include_str!("scan.rs"), exports: &[] },
    Piece { when: "keywords", text: include_str!("keywords.rs"), exports: &[] },
    Piece { when: "closers", text: include_str!("closers.rs"), exports: &[] },
];
