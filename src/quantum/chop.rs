//! Step 2 of the method: every term of N gains `NF`, and whatever follows an occurrence of a
//! rule M moves to the equation of `MF`.
//!
//! Invariant: afterwards a variable stands only at the end of a product, so it is a jump.
//!
//! `E = E b <1| E |1> + x` becomes `E = E + x EF` and `EF = |1> EF + b <1| E`.

use super::{Branch, Factor, Position, System, Variable};

pub(crate) fn chop(bracketed: &System) -> System {
    let mut system = System::default();
    for &variable in bracketed.equations.keys() {
        let root = system.open();
        system.equations.insert(variable, root);
        if let Variable::Rule(rule) = variable {
            let root = system.open();
            system.equations.insert(Variable::Finish(rule), root);
        }
    }
    for (&variable, &old_root) in &bracketed.equations {
        let branches = |old: Position, at: Position| {
            bracketed.positions[old].iter().rev().map(move |&branch| (branch, at))
        };
        let mut work: Vec<_> = branches(old_root, system.equations[&variable]).collect();
        while let Some((Branch { factor, rest, term }, at)) = work.pop() {
            match (factor, rest, variable) {
                (Factor::Variable(Variable::Rule(rule)), Some(rest), _) => {
                    system.finish(at, factor, term);
                    work.extend(branches(rest, system.equations[&Variable::Finish(rule)]));
                }
                (Factor::End(_), _, Variable::Rule(rule)) => {
                    let at = system.extend(at, factor, term);
                    system.finish(at, Factor::Variable(Variable::Finish(rule)), term);
                }
                (_, Some(rest), _) => work.extend(branches(rest, system.extend(at, factor, term))),
                (_, None, _) => system.finish(at, factor, term),
            }
        }
    }
    // What follows left recursion goes last in its equation, after the bracketed terms.
    for (variable, &root) in &system.equations {
        if let Variable::Finish(_) = variable {
            system.positions[root].sort_by_key(|branch| !matches!(branch.factor, Factor::Close(_)));
        }
    }
    system
}
