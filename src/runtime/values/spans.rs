//! The spans of terms. A term ends where the last token did, so only starts are kept, and only
//! for the symbols that can start a term whose span is wanted.

use crate::runtime::{Failure, Recovery, Span};

/// The start of a symbol that has no token.
const NO_START: usize = usize::MAX;

pub struct Spans {
    /// Of the kept symbols that are in no complete term.
    starts: Vec<usize>,
    /// The end of the last token.
    end: usize,
    // only with: error_token recovery
    /// What recovery has given up or dropped since the last token.
    lost: Option<Span>,
}

impl Spans {
    /// With room for a short input, which would otherwise grow it several times.
    #[inline]
    pub fn new() -> Self {
        Self {
            starts: Vec::with_capacity(32),
            end: 0,
            // only with: error_token recovery
            lost: None,
        }
    }

    #[inline(always)]
    pub fn shift(&mut self, span: Span, is_kept: bool) {
        if is_kept {
            self.starts.push(span.start);
        }
        self.end = span.end;
    }

    #[inline(always)]
    fn start(&self, count: usize) -> usize {
        let mut starts = self.starts[self.starts.len() - count..].iter().copied();
        starts.find(|&start| start != NO_START).unwrap_or(NO_START)
    }

    /// The span of the last `count` kept symbols.
    #[inline(always)]
    pub fn last(&self, count: usize) -> Span {
        self.start(count).min(self.end)..self.end
    }

    /// Makes one symbol of the last `count`.
    #[inline(always)]
    pub fn join(&mut self, count: usize) {
        let (start, first) = (self.start(count), self.starts.len() - count);
        if count == 0 {
            self.starts.push(start);
        } else {
            self.starts[first] = start;
            self.forget(count - 1);
        }
    }

    #[inline(always)]
    pub fn forget(&mut self, count: usize) {
        self.starts.truncate(self.starts.len() - count);
    }
}

// only with: error_token recovery
/// A grammar with the `error` token keeps the start of every symbol, since any can be given up.
impl Spans {
    pub fn discard(&mut self) {
        let span = self.last(1);
        self.forget(1);
        if !span.is_empty() {
            self.lose(span);
        }
    }

    pub fn lose(&mut self, span: Span) {
        let lost = self.lost.take().unwrap_or_else(|| span.clone());
        self.lost = Some(lost.start.min(span.start)..lost.end.max(span.end));
    }

    /// The span of a token that is read at `span`. That of `error` is what it stands for.
    #[inline(always)]
    pub fn widen(&mut self, span: Span, is_error: bool) -> Span {
        self.lost.take().filter(|_| is_error).unwrap_or(span)
    }
}

// only with: recovery
/// The failure that leaves a recovering parse without a value.
pub fn outcome<A, L>(
    recovery: &Recovery,
    failure: Option<Failure<A, L>>,
) -> Result<(), Failure<A, L>> {
    let last = recovery.errors.last().filter(|_| recovery.gave_up);
    failure.or(last.cloned().map(Failure::Syntax)).map_or(Ok(()), Err)
}
