//! Inlines helper rules into the terms that use them.
//!
//! A helper makes the parser commit where it ends, and hides its tokens from the precedence of
//! the term around it. Inlining undoes both, at the price of more terms.

mod inliner;
mod star;
mod substitute;

use super::{Grammar, RuleId, RuleKind, Symbol, Term};
use crate::support::id::{HashMap, IdSet};
use inliner::inline;
pub(crate) use star::plus_text;

/// Inlines `helpers` wherever they are used: a group or an option as its terms, `x*` as `ε | x+`.
///
/// Tokens, actions and rules keep their ids, and terms their order. A use stays as it is where
/// the grammar would grow too much, where a value could not follow, where a cell names a term
/// of the helper, or where `%tight` or `%prefer` would change their meaning. Gives `None` if every use stays.
pub(crate) fn unfold(grammar: &Grammar, helpers: &[RuleId]) -> Option<Grammar> {
    if helpers.is_empty() {
        return None;
    }
    let mut chosen = IdSet::new(grammar.rules.len());
    helpers.iter().for_each(|&helper| _ = chosen.insert(helper));
    let mut grammar = grammar.clone();
    let stars = star::add_pluses(&mut grammar, &chosen);
    inline(&grammar, &stars, &|_, helper| chosen.contains(helper))
}

/// Inlines the groups that need no rule: those of one term, and those under `?`, `*` or `+`.
pub(crate) fn splice(grammar: &Grammar) -> Option<Grammar> {
    inline(grammar, &HashMap::default(), &|user, helper| {
        let (user, helper) = (&grammar.rules[user], &grammar.rules[helper]);
        let repeats = matches!(user.kind, RuleKind::Optional | RuleKind::Star | RuleKind::Plus);
        helper.kind == RuleKind::Group && (repeats || helper.terms.len() == 1)
    })
}

/// Inlines the groups and options that hide the token, or the `%prec`, that gives a term its level.
pub(crate) fn for_levels(grammar: &Grammar) -> Option<Grammar> {
    if grammar.levels.is_empty() {
        return None;
    }
    let mut search = Search { grammar, endings: HashMap::default(), hiding: Vec::new() };
    for term in grammar.terms.iter() {
        search.term(term);
    }
    unfold(grammar, &search.hiding)
}

/// What the last token of a term, or of any term of a helper, can be.
#[derive(Clone, Copy, Default)]
struct Ending {
    can_have_level: bool,
    can_lack_token: bool,
}

struct Search<'a> {
    grammar: &'a Grammar,
    endings: HashMap<RuleId, Ending>,
    hiding: Vec<RuleId>,
}

impl Search<'_> {
    fn term(&mut self, term: &Term) -> Ending {
        let mut ending = Ending { can_have_level: term.level.is_some(), can_lack_token: false };
        if term.has_prec {
            return ending;
        }
        for &symbol in term.body.iter().rev() {
            let rule = match symbol {
                Symbol::Token(_) => return ending,
                Symbol::Rule(rule) => rule,
                Symbol::Action(_) => continue,
            };
            match self.grammar.rules[rule].kind {
                RuleKind::Group | RuleKind::Optional => {}
                RuleKind::Error => return ending,
                RuleKind::Named | RuleKind::Star | RuleKind::Plus => continue,
            }
            let inner = self.helper(rule);
            if inner.can_have_level {
                ending.can_have_level = true;
                self.hiding.push(rule);
            }
            if !inner.can_lack_token {
                return ending;
            }
        }
        ending.can_lack_token = true;
        ending
    }

    fn helper(&mut self, rule: RuleId) -> Ending {
        if let Some(&ending) = self.endings.get(&rule) {
            return ending;
        }
        let mut any = Ending::default();
        for &term in &self.grammar.rules[rule].terms {
            let ending = self.term(&self.grammar.terms[term]);
            any.can_have_level |= ending.can_have_level;
            any.can_lack_token |= ending.can_lack_token;
        }
        self.endings.insert(rule, any);
        any
    }
}
