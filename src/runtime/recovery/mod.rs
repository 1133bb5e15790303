//! Going on past errors.

mod recover;
mod repair;
mod resync;

pub(crate) use recover::*;
pub(crate) use repair::*;
pub(crate) use resync::*;

pub(super) const SOURCES: &[super::Piece] = &[
    super::Piece { when: "recovery", text: include_str!("recover.rs"), exports: &["Recovery"] },
    super::Piece { when: "recovery", text: include_str!("repair.rs"), exports: &[] },
    super::Piece { when: "recovery", text: include_str!("resync.rs"), exports: &[] },
];
