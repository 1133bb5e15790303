//! Going on past errors.

mod ahead;
mod journal;
mod mended;
mod recover;
mod repair;
mod report;
mod resync;
mod skip;

pub(crate) use {
    ahead::*, journal::*, mended::*, recover::*, repair::*, report::*, resync::*, skip::*,
};

use super::Piece;

pub(super) const SOURCES: &[Piece] = &[
    Piece { when: "recovery", text: include_str!("report.rs"), exports: &["Recovery", "Repair"] },
    Piece { when: "recovery", text: include_str!("recover.rs"), exports: &[] },
    Piece { when: "repairs", text: include_str!("mended.rs"), exports: &[] },
    Piece { when: "repairs", text: include_str!("journal.rs"), exports: &[] },
    Piece { when: "repairs", text: include_str!("ahead.rs"), exports: &[] },
    Piece { when: "repairs", text: include_str!("repair.rs"), exports: &[] },
    Piece { when: "repairs", text: include_str!("skip.rs"), exports: &[] },
    Piece { when: "recovery error_token", text: include_str!("resync.rs"), exports: &[] },
];
