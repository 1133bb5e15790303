//! The general scanner: every form of token, from tables.
//!
//! `scanner.rs` is all that a grammar of plain literals and patterns needs. With any other form,
//! `forms.rs` takes over: it holds a contest at each place, and each form has a file of its own.

mod contest;
mod forms;
mod groups;
mod hook;
mod indent;
mod lines;
mod nested;
mod problem;
mod scanner;
mod skips;
mod sweep;
mod until;

pub(crate) use {
    contest::*, forms::*, groups::*, hook::*, indent::*, lines::*, problem::*, scanner::*,
    sweep::*, until::*,
};

use super::Piece;

pub(super) const SOURCES: &[Piece] = &[
    Piece { when: "text", text: include_str!("scanner.rs"), exports: &[] },
    Piece { when: "text", text: include_str!("problem.rs"), exports: &[] },
    Piece { when: "text tree", text: include_str!("skips.rs"), exports: &[] },
    Piece { when: "forms", text: include_str!("forms.rs"), exports: &[] },
    Piece { when: "forms", text: include_str!("contest.rs"), exports: &[] },
    Piece { when: "forms", text: include_str!("sweep.rs"), exports: &[] },
    Piece { when: "until", text: include_str!("until.rs"), exports: &[] },
    Piece { when: "groups", text: include_str!("groups.rs"), exports: &[] },
    Piece { when: "nested", text: include_str!("nested.rs"), exports: &[] },
    Piece { when: "indent", text: include_str!("indent.rs"), exports: &[] },
    Piece { when: "indent", text: include_str!("lines.rs"), exports: &[] },
    Piece { when: "hooks", text: include_str!("hook.rs"), exports: &["Hook", "HookInput"] },
];
