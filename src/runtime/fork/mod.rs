//! Following several paths side by side, until one is left.

pub(super) const SOURCES: &[super::Piece] = &[];
