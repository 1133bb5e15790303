//! The ways in which a parse can fail besides a syntax error.

use crate::runtime::{Error, Input};

/// Why a parse with the user's own actions or lexer failed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Failure<A, L = core::convert::Infallible> {
    /// The input is not in the language.
    Syntax(Error),
    /// An action failed.
    Action(A),
    /// The lexer failed.
    Lexer(L),
}

impl<A, L> Failure<A, L> {
    /// Adds the line and column to a syntax error whose span lies in `text`.
    pub fn located(self, text: &Input) -> Self {
        match self {
            Self::Syntax(error) => Self::Syntax(error.located(text)),
            other => other,
        }
    }
}

impl From<Failure<core::convert::Infallible>> for Error {
    fn from(failure: Failure<core::convert::Infallible>) -> Self {
        match failure {
            Failure::Syntax(error) => error,
            Failure::Action(never) | Failure::Lexer(never) => match never {},
        }
    }
}

impl<A: core::fmt::Display, L: core::fmt::Display> core::fmt::Display for Failure<A, L> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        match self {
            Self::Syntax(error) => error.fmt(f),
            Self::Action(error) => error.fmt(f),
            Self::Lexer(error) => error.fmt(f),
        }
    }
}

impl<A, L> core::error::Error for Failure<A, L>
where
    A: core::fmt::Debug + core::fmt::Display,
    L: core::fmt::Debug + core::fmt::Display,
{
}
