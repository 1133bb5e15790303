//! What a recovering parse tells its caller.

use crate::runtime::{Error, Input, Span, Token, locate};

/// What a recovering parse met.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Recovery {
    /// In the order of the input. Empty for a correct input.
    pub errors: Vec<Error>,
    /// Whether the parse stopped early: at a limit, or where nothing mends the input.
    pub gave_up: bool,
}

impl Recovery {
    /// Adds lines and columns to the errors, whose spans lie in `text`.
    pub fn located(mut self, text: &Input) -> Self {
        locate(&mut self.errors, text);
        self
    }
}

/// How recovery changed the input to get past an error.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repair {
    /// The index of the token at which the change starts. It can lie before the error.
    pub index: usize,
    /// The input that was dropped, or the empty span at which tokens were only inserted.
    pub span: Option<Span>,
    /// How many tokens were dropped.
    pub skipped: usize,
    /// The tokens that were put in their place.
    pub inserted: Vec<Token>,
    /// The same in words, such as "inserted `d`".
    pub description: String,
}
