//! What the values and the typed trees of every grammar have in common.

mod arena;
mod cell;
mod spans;
mod stacks;

pub(crate) use {arena::*, cell::*, spans::*, stacks::*};

use super::Piece;

pub(super) const SOURCES: &[Piece] = &[
    Piece { when: "values|ast", text: include_str!("spans.rs"), exports: &[] },
    Piece { when: "values", text: include_str!("stacks.rs"), exports: &[] },
    Piece { when: "ast", text: include_str!("arena.rs"), exports: &[] },
    Piece { when: "ast", text: include_str!("cell.rs"), exports: &[] },
];
