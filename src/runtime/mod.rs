//! What a parser needs besides its machine: the stack, the scanner, errors, recovery and trees.
//!
//! `qg run` compiles these files, and the emitter copies their text into generated modules, so the
//! two cannot disagree. In a module they lie side by side in one `mod runtime`. They may use only
//! `core`, `alloc` and each other, through `use crate::runtime::` lines, which the copy drops.
//! `emit/api/trim.rs` explains the `only with` comments.

#![allow(dead_code, unused_imports, reason = "generated modules use the rest")]
#![allow(clippy::type_complexity, reason = "results carry the errors of sink and source")]
#![allow(clippy::useless_asref, reason = "`Input` is `str` in most modules")]
#![allow(clippy::collapsible_if, reason = "edition 2021 has no chains of `let`")]

extern crate alloc;

mod engine;
mod fast;
mod fork;
mod push;
mod recovery;
mod scan;
mod tree;
mod values;

use alloc::collections::{BTreeMap, BTreeSet, VecDeque};

pub(crate) use {engine::*, fast::*, fork::*, push::*, recovery::*, scan::*, tree::*, values::*};

// Each generated module defines these names for itself.
use crate::grammar::{ActionId as Action, RuleId as Rule, TokenId as Token};
pub(crate) type Frame = u16;
/// `str` in a module, unless its grammar says `%bytes`.
pub(crate) type Input = [u8];

/// A file that generated modules may carry.
pub(crate) struct Piece {
    /// The features that it needs, as in `text indent|hooks`: one of each word's choices.
    pub(crate) when: &'static str,
    pub(crate) text: &'static str,
    /// Its items that are public in the module. Only they keep their documentation.
    pub(crate) exports: &'static [&'static str],
}

pub(crate) fn pieces() -> impl Iterator<Item = &'static Piece> {
    [
        engine::SOURCES,
        scan::SOURCES,
        fast::SOURCES,
        fork::SOURCES,
        recovery::SOURCES,
        tree::SOURCES,
        values::SOURCES,
        push::SOURCES,
    ]
    .into_iter()
    .flatten()
}
