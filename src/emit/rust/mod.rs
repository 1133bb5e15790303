//! Rust as text: identifiers, literals and layout.

pub(crate) mod names;
pub(crate) mod text;
