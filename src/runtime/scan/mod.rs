//! The general scanner: every form of token, from tables.

pub(super) const SOURCES: &[super::Piece] = &[];
