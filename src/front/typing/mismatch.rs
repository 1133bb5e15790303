//! What to tell the user when a term does not give the value that its rule needs.

use super::flow::rule_of;
use super::infer::Inference;
use super::passing::Mismatch;
use super::terms::ends_in_action;
use super::types;
use crate::grammar::limits::MAX_TYPE_SIZE;
use crate::grammar::useful::{MAX_CHAIN, brief};
use crate::grammar::values::Type;
use crate::grammar::{RuleId, RuleKind, Symbol, TermId};
use crate::support::diagnostic::Diagnostic;
use crate::support::id::Id;

impl Inference<'_> {
    fn type_text(&self, of: &Type) -> String {
        types::text(of, &|id| &self.grammar.rules[RuleId::new(id.index())].name)
    }

    pub(super) fn explain(&self, id: TermId, mismatch: Mismatch) -> Diagnostic {
        let term = &self.grammar.terms[id];
        let name = brief(self.grammar, term.rule);
        let error = match mismatch {
            Mismatch::NoValue => Diagnostic::error(format!("this term gives `{name}` no value"))
                .label(term.span, "it has no final action and nothing to pass on")
                .note("end it in an action, or label the symbol whose value it should pass on"),
            Mismatch::Several => {
                let mut error = Diagnostic::error(format!(
                    "this term gives `{name}` several values, and no action combines them"
                ))
                .label(term.span, "");
                for &source in self.flow.sources[id].iter().take(MAX_CHAIN) {
                    let text = self.type_of(source).map(|given| self.type_text(given));
                    let span = self.origins.occurrences[id][source.at].span;
                    error =
                        error.label(span, text.map_or(String::new(), |text| format!("`{text}`")));
                }
                error.note(
                    "label them and end the term in an action, or label only the one to pass on",
                )
            }
            Mismatch::Differs(given) => return self.differs(id, &given),
        };
        self.with_demand(error, term.rule)
    }

    /// Adds the place that asks for the rule's value.
    fn with_demand(&self, error: Diagnostic, rule: RuleId) -> Diagnostic {
        let name = brief(self.grammar, rule);
        if self.grammar.starts.contains(&rule) {
            return error.note(format!("`{name}` has a value as a start rule"));
        }
        for (id, term) in self.grammar.terms.entries().filter(|(_, term)| term.rule != rule) {
            let occurrences = &self.origins.occurrences[id];
            let mut uses = term.body.iter().zip(occurrences);
            if let Some((_, at)) =
                uses.find(|&(&s, o)| s == Symbol::Rule(rule) && o.label.is_some())
            {
                return error.label(at.span, "its value is labelled here");
            }
            if self.flow.valued.contains(term.rule)
                && let Some(source) =
                    self.flow.sources[id].iter().find(|&&s| rule_of(s) == Some(rule))
            {
                return error.label(occurrences[source.at].span, "its value is passed on here");
            }
        }
        error
    }

    fn differs(&self, id: TermId, given: &Type) -> Diagnostic {
        let (grammar, term) = (self.grammar, &self.grammar.terms[id]);
        let (name, text) = (brief(grammar, term.rule), self.type_text(given));
        let wanted = self.types[term.rule].as_ref().map(|wanted| self.type_text(wanted));
        let mut terms = grammar.rules[term.rule].terms.iter();
        let acting = terms.find(|&&other| ends_in_action(grammar, other));
        let mut sources = self.flow.sources[id].iter().filter_map(|&source| rule_of(source));
        let inner = sources.find(|&rule| self.components[rule] == self.components[term.rule]);
        let label = format!("this passes on `{text}`");
        let fix = "label its symbols and end it in an action";
        if let (Type::Text, Some(&acting)) = (given, acting) {
            return Diagnostic::error(format!(
                "an action of `{name}` would have to return token text"
            ))
            .label(term.span, "this passes on a token's text")
            .label(grammar.terms[acting].span, "and this ends in an action")
            .note("end the first in an action too, and label its token if the text matters");
        }
        if let Some(inner) = inner {
            let error = Diagnostic::error(format!("the type of `{name}` would contain itself"))
                .label(term.span, label);
            return match self.joining_term(inner) {
                Some(joining) => error
                    .label(grammar.terms[joining].span, "this makes a list, for want of an action")
                    .note("end one of the two in an action"),
                None => error.note(fix),
            };
        }
        let error = Diagnostic::error(format!("the terms of `{name}` give different types"))
            .label(term.span, label);
        match self.reasons[term.rule].or(acting.copied()) {
            Some(other) => error.label(
                grammar.terms[other].span,
                format!("this makes it `{}`", wanted.unwrap_or_default()),
            ),
            None => error,
        }
        .note(fix)
    }

    /// The term of several values that a rule's type goes back to, if there is one.
    fn joining_term(&self, mut rule: RuleId) -> Option<TermId> {
        for _ in 0..MAX_CHAIN {
            let term = self.reasons[rule]?;
            match self.flow.sources[term].as_slice() {
                [] => return None,
                &[only] => rule = rule_of(only)?,
                _ => return (self.grammar.rules[rule].kind == RuleKind::Named).then_some(term),
            }
        }
        None
    }

    /// The error for rules that pass each other on, of which `rule` has no type.
    pub(super) fn untyped(&self, rule: RuleId, members: &[RuleId]) -> Diagnostic {
        let rules = &self.grammar.rules;
        if rules[rule].kind == RuleKind::Error {
            let error = Diagnostic::error("`error` has no value").label(rules[rule].span, "");
            return self.with_demand(error, rule).note("repeat a group that ends in an action");
        }
        let mut terms = members.iter().flat_map(|&member| &rules[member].terms).copied();
        let is_silent = |&term: &TermId| {
            self.flow.sources[term].is_empty() && !ends_in_action(self.grammar, term)
        };
        let wraps = members.iter().any(|&member| rules[member].kind != RuleKind::Named);
        if let Some(term) = terms.find(is_silent).filter(|_| members.len() == 1 || !wraps) {
            return self.explain(term, Mismatch::NoValue);
        }
        let name = brief(self.grammar, rule);
        Diagnostic::error(format!("the type of `{name}` would contain itself"))
            .label(rules[rule].span, "it only ever passes on values made of its own")
            .note("end one of its terms in an action")
    }

    pub(super) fn too_large(&self, rule: RuleId) -> Diagnostic {
        let name = brief(self.grammar, rule);
        Diagnostic::error(format!("the type of `{name}` has more than {MAX_TYPE_SIZE} parts"))
            .label(self.grammar.rules[rule].span, "")
            .note("end it, or a part of it, in an action")
    }
}
