//! Hopkins's method (comp.compilers, 12 February 1994): from a grammar to a quantum grammar.
//!
//! Each stage maps one [`System`] of equations to the next.

mod bracket;
mod chop;
mod factor;
mod print;
mod simplify;

pub(crate) use bracket::bracket;
pub(crate) use chop::chop;
pub(crate) use factor::factor;
pub(crate) use print::Printer;
pub(crate) use simplify::simplify;

use crate::grammar::{ActionId, Grammar, RuleId, TermId, TokenId};
use crate::support::id::{IdVec, IndexMap, id};

id! {
    /// A place in an equation: the sum of everything that can come next.
    Position
}
id! {
    /// The `m` of `<m|` and `|m>`.
    Bracket
}

/// Equations whose right sides are left-factored sums of products, held as tries.
///
/// A branch always leads to a later position than the one it leaves, so a pass over
/// `positions` in reverse meets children before parents and needs no recursion.
#[derive(Clone, Debug, Default)]
pub(crate) struct System {
    pub(crate) equations: IndexMap<Variable, Position>,
    pub(crate) positions: IdVec<Position, Vec<Branch>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Variable {
    /// `start`, for this start rule.
    Start(RuleId),
    /// `N`. Once chopped it means "about to read an N".
    Rule(RuleId),
    /// `NF`: an N was just read.
    Finish(RuleId),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Branch {
    pub(crate) factor: Factor,
    /// What follows the factor; `None` where the product ends.
    pub(crate) rest: Option<Position>,
    /// The first term that takes this branch; `None` in a `start` equation.
    pub(crate) term: Option<TermId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Factor {
    Token(TokenId),
    /// An action in mid-term.
    Action(ActionId),
    /// `<m|`. The one branch of its `rest` is the rule that it calls.
    Open(Bracket),
    /// `|m>`. It ends the product only in `start`, where it accepts.
    Close(Bracket),
    Variable(Variable),
    /// The end of a term, with the actions that end it. It keeps terms apart through factoring,
    /// each with its span and level. Once chopped, its `rest` is the rule's `NF`.
    End(TermId),
}

impl System {
    /// Starts an empty sum.
    fn open(&mut self) -> Position {
        self.positions.push(Vec::new())
    }

    /// Adds `factor` to the sum at `at`, as the last factor of its product.
    fn finish(&mut self, at: Position, factor: Factor, term: Option<TermId>) {
        let rest = None;
        self.positions[at].push(Branch { factor, rest, term });
    }

    /// Adds `factor` to the sum at `at`, and returns the position after it.
    fn extend(&mut self, at: Position, factor: Factor, term: Option<TermId>) -> Position {
        let next = self.open();
        let rest = Some(next);
        self.positions[at].push(Branch { factor, rest, term });
        next
    }
}

/// All four stages, in order.
pub(crate) fn quantise(grammar: &Grammar) -> System {
    simplify(chop(&bracket(&factor(grammar), grammar)))
}
