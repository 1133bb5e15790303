//! Sentences of a grammar: random ones of a chosen size, a set that covers every term, and
//! their spelling as text.
//!
//! Precedence can make a parser reject a sentence that the rules derive, so the generators take
//! a [`Judge`]. Terms that need the `error` token are left out.

mod cover;
mod derive;
mod judge;
mod random;
mod shape;
mod spell;
#[cfg(test)]
pub(crate) mod tests;
mod word;

pub(crate) use cover::Cover;
pub(crate) use judge::{Judge, MachineJudge};
pub(crate) use spell::Speller;

use fastrand::Rng;

use crate::grammar::{Grammar, RuleId, Symbol, TokenId};
use crate::support::diagnostic::Diagnostic;
use shape::Shapes;

/// The most tokens that a sentence may be asked to have.
pub(crate) const MAX_SIZE: usize = 100_000_000;

/// How many pairs of tokens may turn out to have no spelling before a sentence is given up.
const MAX_PAIRS: usize = 100;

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

    /// The next random sentence that `judge` takes, as near to `size` tokens as it can find.
    pub(crate) fn sentence(
        &mut self,
        size: usize,
        judge: &impl Judge,
    ) -> Result<Vec<TokenId>, Diagnostic> {
        if size > MAX_SIZE {
            let message = format!("a sentence may have at most {MAX_SIZE} tokens");
            return Err(Diagnostic::error(message));
        }
        let (shapes, random) = (&self.shapes, &mut self.random);
        let mut tokens =
            random::sentence(shapes, self.start, size, random, judge).ok_or_else(|| {
                let rule = &shapes.grammar.rules[self.start];
                let message = format!("found no sentence of `{}` that is accepted", rule.written);
                Diagnostic::error(message).label(rule.span, "the parser rejected each one tried")
            })?;
        self.drop_ends(&mut tokens);
        Ok(tokens)
    }

    /// A few short sentences that `judge` takes, whose derivations use every term.
    pub(crate) fn cover(&mut self, judge: &impl Judge) -> Cover {
        let mut cover = cover::cover(&self.shapes, self.start, &mut self.random, judge);
        cover.sentences.iter_mut().for_each(|tokens| self.drop_ends(tokens));
        cover
    }

    /// An input holds no `$`.
    fn drop_ends(&self, tokens: &mut Vec<TokenId>) {
        while tokens.pop_if(|last| Some(*last) == self.shapes.grammar.end_token()).is_some() {}
    }
}

/// The texts of the sentences that `make` gives. Where two neighbours have no spelling, the judge
/// learns to refuse them, and the sentences are made again.
pub(crate) fn spelt(
    speller: &mut Speller,
    judge: &mut MachineJudge,
    mut make: impl FnMut(&MachineJudge) -> Result<Vec<Vec<TokenId>>, Diagnostic>,
) -> Result<Vec<Vec<u8>>, Diagnostic> {
    let mut first_error = None;
    loop {
        let sentences = make(judge).map_err(|error| first_error.clone().unwrap_or(error))?;
        let unspelt = match sentences.iter().map(|tokens| speller.spell(judge, tokens)).collect() {
            Ok(texts) => return Ok(texts),
            Err(unspelt) => unspelt,
        };
        let is_new = unspelt.pair.is_some_and(|pair| judge.unspellable.insert(pair));
        if !is_new || judge.unspellable.len() > MAX_PAIRS {
            return Err(unspelt.error);
        }
        first_error.get_or_insert(unspelt.error);
    }
}

/// A random index below `bound`, the same on 32-bit and 64-bit machines.
fn below(random: &mut Rng, bound: usize) -> usize {
    random.u64(..bound as u64) as usize
}

fn pick<T: Copy>(random: &mut Rng, choices: &[T]) -> Option<T> {
    (!choices.is_empty()).then(|| choices[below(random, choices.len())])
}
