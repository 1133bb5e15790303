//! Step 1 of the method: each occurrence of a rule becomes `<m| N |m>`, except at the left edge
//! of N's own terms.
//!
//! Invariant: a rule and a bracket together name one occurrence, so the bracket on top of the stack
//! tells where to go on when the rule ends.
//!
//! `E = E b E + x` becomes `E = E b <1| E |1> + x`, under `start = <0| E |0>`.

use super::{Bracket, Branch, Factor, Position, System, Variable};
use crate::grammar::{Grammar, RuleId};
use crate::support::id::{IdSet, IdVec};

pub(crate) fn bracket(factored: &System, grammar: &Grammar) -> System {
    let mut system = System::default();
    let mut numbering = Numbering::new(factored, grammar);
    for &rule in &grammar.starts {
        let root = system.open();
        system.equations.insert(Variable::Start(rule), root);
        let bracket = numbering.bracket_for(rule, None);
        let at = system.extend(root, Factor::Open(bracket), None);
        let at = system.extend(at, Factor::Variable(Variable::Rule(rule)), None);
        system.finish(at, Factor::Close(bracket), None);
    }
    for (&variable, &old_root) in &factored.equations {
        let root = system.open();
        system.equations.insert(variable, root);
        let branches = |old: Position, at: Position, last: Option<Bracket>| {
            factored.positions[old].iter().rev().map(move |&branch| (branch, at, last))
        };
        let mut work: Vec<_> = branches(old_root, root, None).collect();
        while let Some((Branch { factor, rest, term }, at, last)) = work.pop() {
            let Some(rest) = rest else {
                system.finish(at, factor, term);
                continue;
            };
            match factor {
                Factor::Variable(called @ Variable::Rule(rule))
                    if (at, called) != (root, variable) =>
                {
                    let bracket = numbering.bracket_for(rule, last);
                    let at = system.extend(at, Factor::Open(bracket), term);
                    let at = system.extend(at, factor, term);
                    let at = system.extend(at, Factor::Close(bracket), term);
                    work.extend(branches(rest, at, Some(bracket)));
                }
                _ => work.extend(branches(rest, system.extend(at, factor, term), last)),
            }
        }
    }
    system
}

/// Hands out brackets. A term keeps its number from one call to the next where it may.
struct Numbering {
    users: IdVec<Bracket, Vec<RuleId>>,
    /// The rules that stand at the left edge of a rule other than themselves.
    left_corners: IdSet<RuleId>,
}

impl Numbering {
    fn new(factored: &System, grammar: &Grammar) -> Self {
        let mut left_corners = IdSet::new(grammar.rules.len());
        for (&variable, &root) in &factored.equations {
            for branch in &factored.positions[root] {
                if let Factor::Variable(called @ Variable::Rule(rule)) = branch.factor
                    && called != variable
                {
                    left_corners.insert(rule);
                }
            }
        }
        let users = IdVec::new();
        Self { users, left_corners }
    }

    fn bracket_for(&mut self, rule: RuleId, last: Option<Bracket>) -> Bracket {
        // Two rules may share a number unless one is in the other's left-recursive context,
        // which takes one of them to be a left corner.
        let is_apart = |other: &RuleId| {
            *other != rule
                && !self.left_corners.contains(*other)
                && !self.left_corners.contains(rule)
        };
        let reused = last.filter(|&last| self.users[last].iter().all(is_apart));
        let bracket = reused.unwrap_or_else(|| self.users.push(Vec::new()));
        self.users[bracket].push(rule);
        bracket
    }
}
