//! The action table, with conflicts settled as Bison settles them.

use super::augment::{Augmented, augment};
use super::automaton::{Automaton, StateId};
use crate::analysis::determinise::resolve::{Claim, Leftovers, resolve};
use crate::grammar::{Grammar, RuleId, Symbol, TermId, TokenId};
use crate::support::diagnostic::Diagnostic;
use crate::support::id::{Id, IdSet, IdVec, IndexSet};
use crate::tools::textbook::{MAX_CELLS, MAX_REPORTS, Method, text, too_large};

/// The most conflicts that a table may hold.
const MAX_CONFLICTS: usize = 2_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::tools::textbook) enum Move {
    Shift(StateId),
    Reduce(TermId),
    /// It counts as shifting the end of the input.
    Accept,
    Error,
}

/// A cell with several moves before precedence.
pub(in crate::tools::textbook) struct Conflict {
    pub(super) state: StateId,
    pub(in crate::tools::textbook) lexeme: TokenId,
    /// The shift, if any, and then the reductions in the order of their terms.
    pub(super) moves: Vec<Move>,
    pub(in crate::tools::textbook) settled: Option<Move>,
}

pub(in crate::tools::textbook) struct Table {
    pub(super) augmented: Augmented,
    pub(super) automaton: Automaton,
    /// A cell whose conflict is unsettled holds its first move.
    pub(super) moves: IdVec<StateId, IdVec<TokenId, Move>>,
    pub(in crate::tools::textbook) conflicts: Vec<Conflict>,
}

impl Table {
    pub(in crate::tools::textbook) fn new(
        source: &Grammar,
        start: RuleId,
        method: Method,
    ) -> Result<Self, Diagnostic> {
        let refuse = |limit| too_large(source, start, method, limit);
        let augmented = augment(source, start);
        let automaton = Automaton::new(&augmented, method).map_err(refuse)?;
        let (grammar, width) = (&augmented.grammar, source.tokens.len() + 1);
        if automaton.states.len() > MAX_CELLS / width {
            return Err(refuse(format!("{MAX_CELLS} cells")));
        }
        let follow = automaton.follow(grammar);
        let (mut moves, mut conflicts) = (IdVec::new(), Vec::new());
        let mut contested = 0;
        let mut cells: IdVec<TokenId, Vec<Move>> = IdVec::filled(Vec::new(), width);
        for (id, state) in automaton.states.entries() {
            for &(symbol, next) in &state.transitions {
                if let Symbol::Token(token) = symbol {
                    cells[token].push(Move::Shift(next));
                }
            }
            for &item in &state.complete {
                let lookahead = match method {
                    Method::Slr => &follow[grammar.terms[item.term].rule],
                    _ => automaton.lookahead(item),
                };
                let is_start = item.term == augmented.start_term;
                let reduction = if is_start { Move::Accept } else { Move::Reduce(item.term) };
                lookahead.iter().for_each(|lexeme| cells[lexeme].push(reduction));
            }
            let mut row = IdVec::filled(Move::Error, width);
            for lexeme in cells.ids() {
                let cell = &mut cells[lexeme];
                row[lexeme] = cell.first().copied().unwrap_or(Move::Error);
                if cell.len() > 1 {
                    let settled = settle(&augmented, cell, lexeme);
                    row[lexeme] = settled.unwrap_or(row[lexeme]);
                    contested += cell.len() - 1;
                    conflicts.push(Conflict { state: id, lexeme, moves: cell.clone(), settled });
                }
                cell.clear();
            }
            moves.push(row);
            if contested > MAX_CONFLICTS {
                return Err(refuse(format!("{MAX_CONFLICTS} conflicts")));
            }
        }
        Ok(Self { augmented, automaton, moves, conflicts })
    }

    pub(in crate::tools::textbook) fn states(&self) -> usize {
        self.moves.len()
    }

    /// The conflicts in states that the settled table can still reach.
    pub(in crate::tools::textbook) fn live_conflicts(
        &self,
    ) -> impl Iterator<Item = &Conflict> + Clone {
        let mut reached = IdSet::new(self.states());
        let mut work = vec![StateId::new(0)];
        while let Some(state) = work.pop() {
            if !reached.insert(state) {
                continue;
            }
            for &(symbol, next) in &self.automaton.states[state].transitions {
                match symbol {
                    Symbol::Token(token) if self.moves[state][token] != Move::Shift(next) => {}
                    _ => work.push(next),
                }
            }
        }
        let conflicts = self.conflicts.iter();
        conflicts.filter(move |conflict| reached.contains(conflict.state))
    }

    /// An error for each cause of a conflict that nothing settles.
    pub(in crate::tools::textbook) fn unsettled(&self) -> Vec<Diagnostic> {
        let mut causes = IndexSet::default();
        let is_new = |conflict: &&Conflict| {
            conflict.settled.is_none()
                && causes.insert(reductions(&conflict.moves).collect::<Vec<_>>())
        };
        let error = |conflict: &Conflict| {
            let method = self.automaton.method;
            let lexeme = self.augmented.grammar.token_text(conflict.lexeme);
            let message = format!("the {method} table has a conflict on `{lexeme}`");
            self.place(conflict, Diagnostic::error(message))
        };
        let conflicts = self.live_conflicts().filter(is_new);
        conflicts.take(MAX_REPORTS).map(error).collect()
    }

    /// Adds the terms and moves of a conflict to a diagnostic.
    pub(in crate::tools::textbook) fn place(
        &self,
        conflict: &Conflict,
        error: Diagnostic,
    ) -> Diagnostic {
        let grammar = &self.augmented.grammar;
        let label = |error: Diagnostic, term: TermId| {
            let text = format!("`{}` can end here", text::term(grammar, term));
            error.label(grammar.terms[term].span, text)
        };
        let error = reductions(&conflict.moves).fold(error, label);
        error.note(format!("{} {}", self.automaton.method, self.conflict_text(conflict)))
    }
}

fn reductions(moves: &[Move]) -> impl Iterator<Item = TermId> {
    moves.iter().filter_map(|&choice| match choice {
        Move::Reduce(term) => Some(term),
        _ => None,
    })
}

/// The one move that precedence leaves. A table parser cannot fork, so a fork settles nothing.
fn settle(augmented: &Augmented, moves: &[Move], lexeme: TokenId) -> Option<Move> {
    let grammar = &augmented.grammar;
    let claim = |&choice: &Move| match choice {
        Move::Reduce(term) => Claim {
            choice,
            is_shift: false,
            cell: augmented.verdicts.get(&(term, lexeme)).copied(),
            level: grammar.terms[term].level,
        },
        _ => Claim { choice, is_shift: true, cell: None, level: None },
    };
    let claims = moves.iter().map(claim).collect();
    match resolve(grammar, lexeme, claims, Leftovers::of(grammar), |_, _| {}).choices[..] {
        [] => Some(Move::Error),
        [only] => Some(only),
        _ => None,
    }
}
