//! Where the output of the machine goes.

use crate::runtime::{Action, Code, Source, Span};

// only with: recovery|values|tree|ast
/// A token, or a rule by its number in the grammar.
#[derive(Clone, Copy)]
pub enum Symbol {
    Token(Code),
    Rule(u32),
}

/// Takes what the machine finds; `T` is a token's text. Terms and calls go by their numbers in the grammar.
pub trait Sink<T> {
    type Error;
    // only without: brief
    /// Whether `emit` is all that it needs.
    const IS_TRACE: bool = false;

    #[inline(always)]
    fn shift(&mut self, _token: Code, _source: &mut impl Source<Text = T>) {}

    #[inline(always)]
    fn emit(&mut self, _action: Action) {}

    // only without: brief
    /// A term is complete.
    #[inline(always)]
    fn close(&mut self, _term: u32) -> Result<(), Self::Error> {
        Ok(())
    }

    // only without: brief
    /// The same, for a caller that knows too little of the term to gain by inlining.
    #[inline(always)]
    fn close_any(&mut self, term: u32) -> Result<(), Self::Error> {
        self.close(term)
    }

    // only without: brief
    /// The same, as one function that all callers share.
    #[inline(never)]
    fn close_apart(&mut self, term: u32) -> Result<(), Self::Error> {
        self.close(term)
    }

    // only without: brief
    /// An action in mid-term is due, with its values.
    #[inline(always)]
    fn call(&mut self, _call: u32) -> Result<(), Self::Error> {
        Ok(())
    }

    // only with: recovery|values|tree|ast
    /// Recovery has dropped this lexeme of the input.
    fn skip(&mut self, _lexeme: Code, _span: Span) {}

    // only with: recovery|values|tree|ast
    /// Recovery gives up the last symbol that is in no complete term.
    fn discard(&mut self, _symbol: Symbol) {}
}

/// Hands each action to a closure.
pub struct Trace<F>(pub F);

impl<T, F: FnMut(Action)> Sink<T> for Trace<F> {
    type Error = core::convert::Infallible;
    // only without: brief
    const IS_TRACE: bool = true;

    #[inline(always)]
    fn emit(&mut self, action: Action) {
        (self.0)(action);
    }
}
