//! Lossless syntax trees.

mod node;

pub(crate) use node::*;
