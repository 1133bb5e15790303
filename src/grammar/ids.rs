//! The numbers of a grammar's symbols, terms and levels.

use crate::support::id::{IdSet, id};

id!(TokenId);
id!(ActionId);
id!(RuleId);
id! {
    /// Terms are numbered in source order, which `%default shift` relies on.
    TermId
}
id! {
    /// A precedence level. A greater one binds tighter.
    LevelId
}

/// A set of lexemes: tokens, and the end of the input.
pub(crate) type TokenSet = IdSet<TokenId>;
