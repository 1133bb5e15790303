//! What the generated readers call to pass over several bytes at a time.

pub(super) const SOURCES: &[super::Piece] = &[];
