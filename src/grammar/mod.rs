//! Resolved symbols and terms, the checks on them, and FIRST and FOLLOW.

mod cells;
mod components;
mod limits;
mod lower;
mod model;
mod names;
mod naming;
mod patterns;
mod read;
mod recursion;
pub(crate) mod sets;
#[cfg(test)]
mod tests;
mod typing;
mod unfold;
mod useful;
pub(crate) mod values;

pub(crate) use model::*;
pub(crate) use read::read;
pub(crate) use recursion::check_deterministic;
pub(crate) use unfold::unfold;
