//! The model of a grammar, its sets, and the rewritings that keep its language.

pub(crate) mod escape;
mod ids;
pub(crate) mod limits;
mod model;
pub(crate) mod naming;
mod recursion;
pub(crate) mod sets;
pub(crate) mod unfold;
pub(crate) mod useful;
pub(crate) mod values;

pub(crate) use ids::*;
pub(crate) use model::*;
pub(crate) use recursion::check_deterministic;
pub(crate) use unfold::unfold;
