//! Resolved symbols and terms, the checks on them, and FIRST and FOLLOW.

mod model;
pub(crate) mod sets;
pub(crate) mod values;

pub(crate) use model::*;
