//! The text of a `.qg` file, read into a syntax tree.
