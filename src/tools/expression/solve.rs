//! State elimination. Each position is an unknown of a right-linear system: `X = a X + b` has the
//! least solution `a* b` (Arden's rule), which is then put in wherever `X` stands. The unknown
//! that adds the least text goes first, as in Delgado and Morais's heuristic (2004).

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use super::MAX_FACTORS;
use super::algebra::{Algebra, Expression, ExpressionId};
use crate::grammar::{Grammar, Symbol};
use crate::quantum::{Factor, Position, System, Variable};
use crate::support::id::{Id, IdSet, IdVec};

/// The most substitutions. Those of `1` add no factor, so the size limit does not bound them.
const MAX_SUBSTITUTIONS: usize = 20 * MAX_FACTORS;

#[derive(Clone, Default)]
struct Unknown {
    /// The coefficient of each other unknown in this one's equation.
    onward: BTreeMap<Position, ExpressionId>,
    /// Its coefficient in its own equation.
    own: Option<ExpressionId>,
    users: BTreeSet<Position>,
    onward_size: usize,
    users_size: usize,
}

struct Solver {
    algebra: Algebra,
    unknowns: IdVec<Position, Unknown>,
    /// The factors in all coefficients.
    size: usize,
}

/// `None` beyond the size limit.
pub(super) fn solve(
    grammar: &Grammar,
    system: &System,
    start: Variable,
) -> Option<(Algebra, ExpressionId)> {
    let mut solver = Solver {
        algebra: Algebra::default(),
        unknowns: IdVec::filled(Unknown::default(), system.positions.len()),
        size: 0,
    };
    let source = solver.unknowns.push(Unknown::default());
    let sink = solver.unknowns.push(Unknown::default());
    let (root, one) = (system.equations[&start], solver.algebra.intern(Expression::One));
    solver.add(source, one, root);
    let mut pending = IdSet::new(sink.index() + 1);
    let mut work = vec![root];
    while let Some(position) = work.pop() {
        if position == sink || !pending.insert(position) {
            continue;
        }
        for branch in &system.positions[position] {
            let next = match branch.factor {
                Factor::Variable(variable) => system.equations[&variable],
                _ => branch.rest.unwrap_or(sink),
            };
            let coefficient = solver.coefficient(grammar, branch.factor);
            solver.add(position, coefficient, next);
            work.push(next);
        }
    }
    let entry = |solver: &Solver, position| (Reverse(solver.weight(position)), position);
    let mut queue: BinaryHeap<_> = pending.iter().map(|p| entry(&solver, p)).collect();
    let mut substitutions = 0;
    while let Some(popped @ (_, position)) = queue.pop() {
        if !pending.contains(position) || popped != entry(&solver, position) {
            continue;
        }
        pending.remove(position);
        let unknown = &solver.unknowns[position];
        substitutions += unknown.users.len() * unknown.onward.len();
        if substitutions > MAX_SUBSTITUTIONS {
            return None;
        }
        let changed = solver.eliminate(position);
        if solver.size > MAX_FACTORS {
            return None;
        }
        queue.extend(changed.into_iter().map(|p| entry(&solver, p)));
    }
    let solution = solver.remove(source, sink);
    let solution = solution.unwrap_or_else(|| solver.algebra.intern(Expression::Zero));
    Some((solver.algebra, solution))
}

impl Solver {
    fn coefficient(&mut self, grammar: &Grammar, factor: Factor) -> ExpressionId {
        let mut product = self.algebra.intern(Expression::One);
        match factor {
            Factor::Variable(_) => {}
            Factor::End(term) => {
                for &symbol in grammar.terms[term].split_ending().1 {
                    if let Symbol::Action(action) = symbol {
                        let action = Expression::Factor(Factor::Action(action));
                        let action = self.algebra.intern(action);
                        product = self.algebra.product(product, action);
                    }
                }
            }
            _ => product = self.algebra.intern(Expression::Factor(factor)),
        }
        product
    }

    /// Adds the term `coefficient to` to the equation of `from`.
    fn add(&mut self, from: Position, coefficient: ExpressionId, to: Position) {
        let sum = match self.remove(from, to) {
            Some(old) => self.algebra.sum(old, coefficient),
            None => coefficient,
        };
        let size = self.algebra.size(sum);
        self.size += size;
        if from == to {
            self.unknowns[from].own = Some(sum);
        } else {
            self.unknowns[from].onward.insert(to, sum);
            self.unknowns[from].onward_size += size;
            self.unknowns[to].users.insert(from);
            self.unknowns[to].users_size += size;
        }
    }

    fn remove(&mut self, from: Position, to: Position) -> Option<ExpressionId> {
        let coefficient = if from == to {
            self.unknowns[from].own.take()?
        } else {
            let coefficient = self.unknowns[from].onward.remove(&to)?;
            self.unknowns[from].onward_size -= self.algebra.size(coefficient);
            self.unknowns[to].users.remove(&from);
            self.unknowns[to].users_size -= self.algebra.size(coefficient);
            coefficient
        };
        self.size -= self.algebra.size(coefficient);
        Some(coefficient)
    }

    /// How many factors eliminating the unknown would add, and how many substitutions it takes.
    fn weight(&self, position: Position) -> (u64, u64) {
        let unknown = &self.unknowns[position];
        let (users, onward) = (unknown.users.len() as u64, unknown.onward.len() as u64);
        let own = unknown.own.map_or(0, |own| self.algebra.size(own));
        let copies = |size: usize, times: u64| size as u64 * times.saturating_sub(1);
        let added = copies(unknown.users_size, onward)
            + copies(unknown.onward_size, users)
            + copies(own, users * onward);
        (added, users * onward)
    }

    /// Returns the unknowns whose weight has changed.
    fn eliminate(&mut self, position: Position) -> Vec<Position> {
        let users: Vec<_> = self.unknowns[position].users.iter().copied().collect();
        let nexts: Vec<_> = self.unknowns[position].onward.keys().copied().collect();
        let repeat = match self.remove(position, position) {
            Some(own) => self.algebra.star(own),
            None => self.algebra.intern(Expression::One),
        };
        let tails: Vec<_> =
            nexts.iter().filter_map(|&next| Some((self.remove(position, next)?, next))).collect();
        for &user in &users {
            let Some(head) = self.remove(user, position) else {
                continue;
            };
            let head = self.algebra.product(head, repeat);
            for &(tail, next) in &tails {
                let coefficient = self.algebra.product(head, tail);
                self.add(user, coefficient, next);
            }
        }
        [users, nexts].concat()
    }
}
