//! A parser that is fed its input.

pub(super) const SOURCES: &[super::Piece] = &[];
