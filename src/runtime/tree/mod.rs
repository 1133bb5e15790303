//! Lossless syntax trees.

mod node;

pub(crate) use node::*;

pub(super) const SOURCES: &[super::Piece] = &[super::Piece {
    when: "tree",
    text: include_str!("node.rs"),
    exports: &["Kind", "Node", "Tree"],
}];
