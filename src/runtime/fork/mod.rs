//! Following several paths side by side, until one is left.

pub(super) const SOURCES: &[super::Piece] = &[];

/// The steps that forks may take in one run, besides a few hundred for each token that they read.
pub const DEFAULT_MAX_WORK: usize = 10_000_000;

/// What a run knows of its forks.
#[derive(Default)]
pub struct Forks {
    /// The steps that are left.
    pub work: usize,
}

/// What forks need to know of a term.
#[derive(Clone, Copy, Debug)]
pub struct ForkTerm<'a> {
    pub rank: u16,
    /// Its rule, each of its tokens and rules, and the actions that end it, with tabs between.
    pub words: &'a str,
}
