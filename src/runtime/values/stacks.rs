//! What the typed stacks of every grammar with labels have in common.

use crate::runtime::{Failure, Recovery, Span};

/// The start of a symbol that has no token.
const NOWHERE: usize = usize::MAX;

/// Where each symbol that is in no complete term starts.
pub struct Spans {
    starts: Vec<usize>,
    /// The end of the last token.
    end: usize,
}

impl Default for Spans {
    /// With room for a short input, which would otherwise grow it several times.
    #[inline]
    fn default() -> Self {
        let starts = Vec::with_capacity(32);
        Self { starts, end: 0 }
    }
}

impl Spans {
    #[inline(always)]
    pub fn shift(&mut self, span: Span) {
        self.starts.push(span.start);
        self.end = span.end;
    }

    #[inline(always)]
    fn start(&self, length: usize) -> usize {
        let mut starts = self.starts[self.starts.len() - length..].iter().copied();
        starts.find(|&start| start != NOWHERE).unwrap_or(NOWHERE)
    }

    /// The span of the last `length` symbols.
    #[inline(always)]
    pub fn last(&self, length: usize) -> Span {
        self.start(length).min(self.end)..self.end
    }

    /// Makes one symbol of the last `length`, and returns its span.
    #[inline(always)]
    pub fn join(&mut self, length: usize) -> Span {
        let (start, first) = (self.start(length), self.starts.len() - length);
        if length == 0 {
            self.starts.push(start);
        } else if length > 1 {
            self.starts[first] = start;
            self.starts.truncate(first + 1);
        }
        start.min(self.end)..self.end
    }

    pub fn discard(&mut self) {
        self.starts.pop();
    }
}

#[inline(always)]
pub fn take<T>(stack: &mut Vec<T>) -> T {
    stack.pop().expect("each symbol leaves its value")
}

/// The value with `above` others on top of it.
#[inline(always)]
pub fn borrow<T>(stack: &[T], above: usize) -> &T {
    &stack[stack.len() - 1 - above]
}

/// Stands for the text of a made-up token, in a parse that makes none up.
pub fn no_text<T>() -> T {
    unreachable!("only recovery makes tokens up")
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

/// An `Option` or a `Vec`, as the start of a list.
pub trait Elements<T> {
    fn into_list(self) -> Vec<T>;
}

impl<T> Elements<T> for Vec<T> {
    #[inline(always)]
    fn into_list(self) -> Self {
        self
    }
}

impl<T> Elements<T> for Option<T> {
    fn into_list(self) -> Vec<T> {
        self.into_iter().collect()
    }
}

#[inline(always)]
pub fn list<T>(elements: impl Elements<T>) -> Vec<T> {
    elements.into_list()
}

#[inline(always)]
pub fn pushed<T>(mut list: Vec<T>, element: T) -> Vec<T> {
    list.push(element);
    list
}

pub fn extended<T>(mut list: Vec<T>, elements: impl IntoIterator<Item = T>) -> Vec<T> {
    list.extend(elements);
    list
}
