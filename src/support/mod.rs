//! What every stage needs: typed ids, files and their encodings, and diagnostics.

pub(crate) mod components;
pub(crate) mod diagnostic;
pub(crate) mod files;
pub(crate) mod id;
pub(crate) mod suggest;
