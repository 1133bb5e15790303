//! What a parser needs besides its machine: the stack, errors, recovery and trees.
//!
//! `qg run` compiles these files, and the emitter copies their text into every generated module,
//! so the two cannot disagree. They may use only `core`, `alloc` and each other, through
//! `use super::` lines, which the emitter drops. The names below are the ones that each
//! generated module defines for itself.

#![allow(dead_code, reason = "generated modules use the rest")]
#![allow(clippy::type_complexity, reason = "results carry the errors of sink and source")]

extern crate alloc;

mod engine;
mod recovery;
mod tree;
mod values;

use alloc::collections::{BTreeSet, VecDeque};

pub(crate) use engine::*;
pub(crate) use recovery::*;
pub(crate) use tree::*;

use crate::grammar::{ActionId as Action, RuleId as Rule, TokenId as Token};

type Frame = u16;
