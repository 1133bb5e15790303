//! Rust as text: identifiers, literals, statements and their layout.

pub(crate) mod machine_names;
pub(crate) mod names;
pub(crate) mod syntax;
pub(crate) mod text;
