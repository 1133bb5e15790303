//! SLR(1) (DeRemer, 1971) and canonical LR(1) (Knuth, 1965).

mod augment;
mod automaton;
mod parse;
mod print;
mod table;

pub(super) use table::{Move, Table};
