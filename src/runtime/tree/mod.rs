//! Lossless syntax trees.

mod build;
mod comments;
mod navigate;
mod node;
mod record;

pub(crate) use {build::*, comments::*, node::*, record::*};

use super::Piece;

pub(super) const SOURCES: &[Piece] = &[
    Piece { when: "tree", text: include_str!("node.rs"), exports: &["Kind", "Node", "Tree"] },
    Piece { when: "tree", text: include_str!("navigate.rs"), exports: &[] },
    Piece { when: "tree", text: include_str!("record.rs"), exports: &[] },
    Piece { when: "tree", text: include_str!("build.rs"), exports: &[] },
    Piece { when: "tree text", text: include_str!("comments.rs"), exports: &[] },
];
