//! Which patterns compete for the text at a state, as far as that is known without the stack.

use crate::compile::Compiled;
use crate::grammar::{Pattern, Spelling};
use crate::lex::PatternId;
use crate::machine::StateId;
use crate::runtime::Fit;
use crate::support::id::IdVec;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Role {
    /// It does not compete.
    Out,
    In,
    /// It competes on some stacks, and on the others the machine refuses it. So it may be given
    /// wherever nothing else matches.
    Maybe,
    /// Where it would win, the general scanner has to decide.
    Barred,
}

pub(super) type Roles = IdVec<PatternId, Role>;

/// The patterns' roles at one state. They differ after a skip only where a rule is tight.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Field {
    pub(super) adjacent: Roles,
    pub(super) after_skip: Roles,
}

impl Field {
    /// `None` where a hook may have a token to offer.
    pub(super) fn at(compiled: &Compiled, state: StateId) -> Option<Self> {
        let (grammar, valid) = (compiled.grammar(), &compiled.valid);
        let mut hooks = grammar.tokens.entries().filter(|it| it.1.spelling == Spelling::Hook);
        if hooks.any(|(token, _)| valid.bounds(state, token).1 != Fit::No) {
            return None;
        }

        let skip = skip_role(compiled, state);
        let roles = |pattern: &Pattern| {
            let Some(token) = pattern.token else { return (skip, skip) };
            let (is_contextual, bounds) =
                (grammar.tokens[token].is_contextual, valid.bounds(state, token));
            let adjacent = match bounds {
                (_, Fit::No) if is_contextual => Role::Out,
                (Fit::No, _) if is_contextual => Role::Maybe,
                _ => Role::In,
            };
            let after_skip = match bounds {
                _ if !valid.may_be_tight(state, token) => adjacent,
                (_, Fit::Adjacent) if is_contextual => Role::Out,
                _ => Role::Barred,
            };
            (adjacent, after_skip)
        };
        let roles: Vec<_> = grammar.patterns.iter().map(roles).collect();
        Some(Self {
            adjacent: roles.iter().map(|it| it.0).collect(),
            after_skip: roles.iter().map(|it| it.1).collect(),
        })
    }

    /// A field that holds wherever either does.
    pub(super) fn or(&self, other: &Self) -> Self {
        let either = |(&one, &other): (&Role, &Role)| match (one, other) {
            _ if one == other => one,
            (Role::Barred, _) | (_, Role::Barred) => Role::Barred,
            _ => Role::Maybe,
        };
        let merged = |one: &Roles, other: &Roles| one.iter().zip(&**other).map(either).collect();
        let mut field = Self {
            adjacent: merged(&self.adjacent, &other.adjacent),
            after_skip: merged(&self.after_skip, &other.after_skip),
        };

        // A token that is out only after a skip is one that the machine would not refuse there.
        for one in [self, other] {
            for pattern in one.adjacent.ids().filter(|&it| one.adjacent[it] != one.after_skip[it]) {
                field.after_skip[pattern] = Role::Barred;
            }
        }
        field
    }

    /// The roles as a key for a map.
    pub(super) fn key(&self) -> Vec<Role> {
        [&*self.adjacent, &*self.after_skip].concat()
    }
}

/// Skips compete if some lexeme fits after them.
fn skip_role(compiled: &Compiled, state: StateId) -> Role {
    let (grammar, valid) = (compiled.grammar(), &compiled.valid);
    let lexemes = || grammar.tokens.ids().chain([grammar.end()]);
    if !lexemes().any(|lexeme| valid.may_be_tight(state, lexeme)) {
        return Role::In;
    }

    let bounds = || lexemes().map(|lexeme| valid.bounds(state, lexeme));
    if bounds().any(|(worst, _)| worst == Fit::Anywhere) {
        Role::In
    } else if bounds().any(|(_, best)| best == Fit::Anywhere) {
        Role::Maybe
    } else {
        Role::Out
    }
}
