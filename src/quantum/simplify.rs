//! Chopping turns left recursion into `N = N + …`, whose least solution has no use for that `N`.
//!
//! Invariant: afterwards no equation jumps straight to itself. `E = E + x EF` becomes `E = x EF`.

use super::{Factor, System};

pub(crate) fn simplify(mut chopped: System) -> System {
    for (&variable, &root) in &chopped.equations {
        chopped.positions[root].retain(|branch| branch.factor != Factor::Variable(variable));
    }
    chopped
}
