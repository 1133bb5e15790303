//! Sentences of a grammar: random ones of a chosen size, a set that covers every term, and
//! their spelling as text.
//!
//! Precedence can make a parser reject a sentence that the rules derive, so the generators take
//! an acceptance test, which answers with the index of the first token that it cannot read.
//! Terms that need the `error` token are left out.

mod cover;
mod derive;
mod random;
mod shape;
mod spell;
#[cfg(test)]
mod tests;

pub(crate) use cover::Cover;
pub(crate) use spell::Speller;

use fastrand::Rng;

use crate::grammar::{Grammar, RuleId, Symbol, TokenId};
use crate::support::diagnostic::Diagnostic;
use shape::Shapes;

/// The most tokens that a sentence may be asked to have.
pub(crate) const MAX_SIZE: usize = 100_000_000;

/// Makes sentences of one start rule. The same seed gives the same sentences.
pub(crate) struct Sampler {
    shapes: Shapes,
    start: RuleId,
    random: Rng,
}

impl Sampler {
    /// Fails if `start` has no sentence within [`MAX_SIZE`] that is free of the `error` token.
    pub(crate) fn new(grammar: &Grammar, start: RuleId, seed: u64) -> Result<Self, Diagnostic> {
        let shapes = Shapes::new(grammar);
        if shapes.length(Symbol::Rule(start)) > MAX_SIZE {
            let rule = &grammar.rules[start];
            let message = format!("cannot generate a sentence of `{}`", rule.written);
            let cause = format!("each has the `error` token, or over {MAX_SIZE} tokens");
            return Err(Diagnostic::error(message).label(rule.span, cause));
        }
        Ok(Self { shapes, start, random: Rng::with_seed(seed) })
    }

    /// The next random sentence that `accept` takes, as near to `size` tokens as it can find.
    pub(crate) fn sentence(
        &mut self,
        size: usize,
        mut accept: impl FnMut(&[TokenId]) -> Result<(), usize>,
    ) -> Result<Vec<TokenId>, Diagnostic> {
        if size > MAX_SIZE {
            let message = format!("a sentence may have at most {MAX_SIZE} tokens");
            return Err(Diagnostic::error(message));
        }
        let (shapes, random) = (&self.shapes, &mut self.random);
        random::sentence(shapes, self.start, size, random, &mut accept).ok_or_else(|| {
            let rule = &shapes.grammar.rules[self.start];
            let message = format!("found no sentence of `{}` that is accepted", rule.written);
            Diagnostic::error(message).label(rule.span, "precedence rejected each one tried")
        })
    }

    /// A few short sentences that `accept` takes, whose derivations use every term.
    pub(crate) fn cover(
        &mut self,
        mut accept: impl FnMut(&[TokenId]) -> Result<(), usize>,
    ) -> Cover {
        cover::cover(&self.shapes, self.start, &mut self.random, &mut accept)
    }
}

type Accept<'a> = &'a mut dyn FnMut(&[TokenId]) -> Result<(), usize>;

/// A random index below `bound`, the same on 32-bit and 64-bit machines.
fn below(random: &mut Rng, bound: usize) -> usize {
    random.u64(..bound as u64) as usize
}

fn pick<T: Copy>(random: &mut Rng, choices: &[T]) -> Option<T> {
    (!choices.is_empty()).then(|| choices[below(random, choices.len())])
}
