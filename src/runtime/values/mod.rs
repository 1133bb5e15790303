//! What the values of every grammar with labels have in common.

mod stacks;

pub(crate) use stacks::*;

pub(super) const SOURCES: &[super::Piece] =
    &[super::Piece { when: "values", text: include_str!("stacks.rs"), exports: &[] }];
