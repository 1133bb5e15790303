//! Which lexemes each state can take, as far as that is known without the stack.
//!
//! A state often ends terms before it shifts or fails, and where it goes then depends on the frames
//! below. So each lexeme has a worst and a best fit over all the paths that the machine has for
//! it. Invariant: the fit on any real stack lies between the two. Where they are equal a scanner
//! need not ask the parser.
//!
//! After `x` in `s -> "(" x ")" | "[" x "]"`, the fit of `)` depends on the frame, and `(` never fits.

use super::{Gap, Key, Machine, Move, Next, StateId, Test};
use crate::grammar::{Grammar, TokenId, TokenSet};
use crate::runtime::Fit;
use crate::support::id::{Id, IdVec};

pub(crate) struct Valid {
    outcomes: IdVec<StateId, Outcomes>,
}

/// The lexemes for which some path from a state has each outcome.
#[derive(Clone, PartialEq)]
struct Outcomes {
    fails: TokenSet,
    tight: TokenSet,
    loose: TokenSet,
}

impl Valid {
    pub(crate) fn new(machine: &Machine, grammar: &Grammar) -> Self {
        let none = grammar.token_set();
        let blank = Outcomes { fails: none.clone(), tight: none.clone(), loose: none };
        let mut this = Self { outcomes: IdVec::filled(blank, machine.states.len()) };

        let mut all = grammar.token_set();
        (0..=grammar.tokens.len()).for_each(|index| _ = all.insert(TokenId::new(index)));

        let callers = machine.callers();
        let mut work: Vec<_> = machine.states.ids().collect();
        let mut is_queued: IdVec<StateId, bool> = IdVec::filled(true, machine.states.len());
        while let Some(state) = work.pop() {
            is_queued[state] = false;
            let outcomes = this.of_state(machine, state, &all);
            if outcomes != this.outcomes[state] {
                this.outcomes[state] = outcomes;
                let waiting = callers[state].iter().copied();
                work.extend(waiting.filter(|&it| !std::mem::replace(&mut is_queued[it], true)));
            }
        }
        this
    }

    /// How `lexeme` fits where `state` meets it; `None` if that depends on the stack.
    pub(crate) fn fit(&self, state: StateId, lexeme: TokenId) -> Option<Fit> {
        let (worst, best) = self.bounds(state, lexeme);
        (worst == best).then_some(best)
    }

    /// Whether there is a stack on which `lexeme` fits only with nothing skipped before it.
    pub(crate) fn may_be_tight(&self, state: StateId, lexeme: TokenId) -> bool {
        self.outcomes[state].tight.contains(lexeme)
    }

    /// The worst and the best fit on any stack.
    pub(crate) fn bounds(&self, state: StateId, lexeme: TokenId) -> (Fit, Fit) {
        let Outcomes { fails, tight, loose } = &self.outcomes[state];
        let fits = [(fails, Fit::No), (tight, Fit::Adjacent), (loose, Fit::Anywhere)];
        let mut fits = fits.into_iter().filter(|it| it.0.contains(lexeme)).map(|it| it.1);
        let worst = fits.next().unwrap_or(Fit::No);
        (worst, fits.next_back().unwrap_or(worst))
    }

    fn of_state(&self, machine: &Machine, id: StateId, all: &TokenSet) -> Outcomes {
        let state = &machine.states[id];
        let mut outcomes = self.outcomes[id].clone();
        if state.test != Test::Lexeme {
            let mut moves: Vec<_> = state.arms.iter().map(|arm| arm.1).collect();
            moves.dedup();
            moves.into_iter().for_each(|taken| self.add(machine, taken, all, &mut outcomes));
            return outcomes;
        }

        let mut others = all.clone();
        for run in state.arms.chunk_by(|a, b| a.1 == b.1) {
            let mut lexemes = TokenSet::new(all.len());
            for &(key, _) in run {
                if let Key::Lexeme(lexeme) = key {
                    lexemes.insert(lexeme);
                    others.remove(lexeme);
                }
            }
            self.add(machine, run[0].1, &lexemes, &mut outcomes);
        }
        self.add(machine, state.otherwise, &others, &mut outcomes);
        outcomes
    }

    /// Adds what becomes of `lexemes` through one move.
    fn add(&self, machine: &Machine, taken: Move, lexemes: &TokenSet, outcomes: &mut Outcomes) {
        let effect = &machine.effects[taken.effect];
        let among = |set: &TokenSet| {
            let mut both = set.clone();
            both.intersect(lexemes);
            both
        };
        let mut take = |taken: &TokenSet, later: Gap| match effect.gap.unwrap_or(later) {
            Gap::Tight => _ = outcomes.tight.absorb(taken),
            Gap::Loose => _ = outcomes.loose.absorb(taken),
        };
        match taken.next {
            Next::Fail(_) => _ = outcomes.fails.absorb(lexemes),
            Next::State(next) if !effect.reads() => {
                let later = &self.outcomes[next];
                take(&among(&later.tight), Gap::Tight);
                take(&among(&later.loose), Gap::Loose);
                outcomes.fails.absorb(&among(&later.fails));
            }
            _ => take(lexemes, Gap::Loose),
        }
    }
}
