//! A parser that is fed its input, and can be cloned and asked what may come next.
//!
//! It runs the same engine as any other, one move at a time. When a source would have to look
//! past what it has been fed, it says that it is starved, and the move is left for later.

mod chunks;
mod held;
mod next;
mod paused;
mod tokens;
mod view;

pub(crate) use {chunks::*, held::*, next::*, paused::*, tokens::*, view::*};

use super::Piece;

pub(super) const SOURCES: &[Piece] = &[
    Piece { when: "push", text: include_str!("paused.rs"), exports: &[] },
    Piece { when: "push", text: include_str!("next.rs"), exports: &["Expected"] },
    Piece { when: "push", text: include_str!("tokens.rs"), exports: &["PushTokens"] },
    Piece { when: "push text", text: include_str!("view.rs"), exports: &[] },
    Piece { when: "push text", text: include_str!("held.rs"), exports: &[] },
    Piece { when: "push text", text: include_str!("chunks.rs"), exports: &["Push", "Pushed"] },
];
