//! The places where the machine reads, grouped by what their scanner is told.
//!
//! In `pair -> KEY "=" REST` the start can take only `KEY`, and the state after `=` only `REST`.
//! If both are contextual they never compete, though both match `abc`.

use super::Compiled;
use crate::grammar::{Pattern, TokenId};
use crate::machine::{StateId, Test};
use crate::runtime::Fit;
use crate::support::id::{Id, IdVec, IndexMap, IndexSet};

pub(crate) struct Context {
    pub(crate) states: Vec<StateId>,
    /// For each lexeme, its worst and its best fit on any stack.
    pub(crate) bounds: IdVec<TokenId, (Fit, Fit)>,
}

/// The contexts of the states that are the first to meet a lexeme.
pub(crate) fn contexts(compiled: &Compiled) -> Vec<Context> {
    let machine = &compiled.machine;
    let moves = machine.states.iter().flat_map(|state| state.moves());
    let reading =
        moves.filter(|it| machine.effects[it.effect].reads()).filter_map(|it| it.target());
    let starts = machine.starts.iter().copied().filter(|_| machine.reads_first);
    group(compiled, starts.chain(reading).collect())
}

/// Those of all states that look at one. Where the stack decides what fits, the machine ends terms
/// until it comes to a state that knows.
pub(crate) fn later_contexts(compiled: &Compiled) -> Vec<Context> {
    let states = compiled.machine.states.entries();
    let looking = states.filter(|(_, state)| state.test == Test::Lexeme && !state.arms.is_empty());
    group(compiled, looking.map(|(id, _)| id).collect())
}

fn group(compiled: &Compiled, states: IndexSet<StateId>) -> Vec<Context> {
    let mut groups: IndexMap<Vec<u8>, Context> = IndexMap::default();
    for state in states {
        let lexemes = (0..=compiled.grammar().tokens.len()).map(TokenId::new);
        let bounds: IdVec<_, _> = lexemes.map(|it| compiled.valid.bounds(state, it)).collect();
        let key = bounds.iter().flat_map(|&(worst, best)| [worst as u8, best as u8]).collect();
        groups.entry(key).or_insert(Context { states: Vec::new(), bounds }).states.push(state);
    }
    groups.into_values().collect()
}

impl Context {
    /// The worst and the best fit of any skip: `No` where skips do not compete.
    pub(crate) fn skip_bounds(&self) -> (Fit, Fit) {
        let fit = |is_on| if is_on { Fit::Anywhere } else { Fit::No };
        let is_sure = self.bounds.iter().any(|it| it.0 == Fit::Anywhere)
            || self.bounds.iter().all(|it| it.1 == Fit::No);
        (fit(is_sure), fit(is_sure || self.bounds.iter().any(|it| it.1 == Fit::Anywhere)))
    }

    /// For each pattern, where it competes at the least and at the most.
    pub(crate) fn entrants(&self, compiled: &Compiled) -> Vec<(Fit, Fit)> {
        let grammar = compiled.grammar();
        let everywhere = (Fit::Anywhere, Fit::Anywhere);
        let is_tight = grammar.rules.iter().any(|rule| rule.is_tight);
        let skips = if is_tight { self.skip_bounds() } else { everywhere };
        let bounds = |pattern: &Pattern| match pattern.token {
            Some(token) if grammar.tokens[token].is_contextual => self.bounds[token],
            Some(_) => everywhere,
            None => skips,
        };
        grammar.patterns.iter().map(bounds).collect()
    }

    /// The lexemes that the parser may take here.
    pub(crate) fn lexemes(&self) -> impl Iterator<Item = TokenId> {
        self.bounds.entries().filter(|(_, bounds)| bounds.1 != Fit::No).map(|(lexeme, _)| lexeme)
    }
}
