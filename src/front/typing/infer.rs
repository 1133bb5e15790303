//! Gives each valued rule its type.
//!
//! A rule is typed after the rules that it passes on. Where rules pass each other on, the one
//! with the best evidence is typed from what is known so far, and the rest follow. Every term is
//! then checked against the result, so a wrong guess is an error and never a wrong type.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::flow::{Flow, rule_of};
use super::terms::{Input, ends_in_action, or_errors};
use super::types::{self, Classes, as_element, contents};
use crate::front::lower::Origins;
use crate::grammar::limits::MAX_TYPE_SIZE;
use crate::grammar::values::{Type, UserTypeId, Value};
use crate::grammar::{Grammar, RuleId, RuleKind, TermId};
use crate::support::components::{ComponentId, components};
use crate::support::diagnostic::Diagnostic;
use crate::support::diagnostic::MAX_ERRORS;
use crate::support::id::{HashMap, Id, IdVec};

/// What a rule can be typed from, the best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Evidence {
    /// The types of all that it passes on.
    Complete,
    /// It is a list, and one piece of it has a type.
    Piece,
    /// One of its terms passes on a list.
    List,
    /// One of its terms passes on some other type.
    Term,
    /// One of its terms ends in an action.
    Action,
}

pub(super) struct Inference<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) origins: &'a Origins<'a>,
    pub(super) flow: &'a Flow<'a>,
    /// Until [`Self::finish`], an associated type has the number of the rule that it came from.
    pub(super) types: IdVec<RuleId, Option<Type>>,
    /// The term that gave each rule its type.
    pub(super) reasons: IdVec<RuleId, Option<TermId>>,
    pub(super) classes: Classes,
    pub(super) components: IdVec<RuleId, ComponentId>,
    /// The terms of valued rules that pass each rule on, once for each time.
    passers: IdVec<RuleId, Vec<TermId>>,
    /// For each rule, how many of the symbols that it passes on have no type yet.
    waiting: IdVec<RuleId, usize>,
    queue: BTreeSet<(Reverse<ComponentId>, Evidence, RuleId)>,
}

impl<'a> Inference<'a> {
    pub(super) fn new(grammar: &'a Grammar, origins: &'a Origins<'a>, flow: &'a Flow<'a>) -> Self {
        let count = grammar.rules.len();
        let mut passed: IdVec<RuleId, Vec<RuleId>> = IdVec::filled(Vec::new(), count);
        let mut passers = IdVec::filled(Vec::new(), count);
        for rule in flow.valued.iter() {
            for &term in &grammar.rules[rule].terms {
                for source in flow.sources[term].iter().copied().filter_map(rule_of) {
                    if source != rule || !is_repetition(grammar.rules[rule].kind) {
                        passed[rule].push(source);
                        passers[source].push(term);
                    }
                }
            }
        }
        Self {
            grammar,
            origins,
            flow,
            types: IdVec::filled(None, count),
            reasons: IdVec::filled(None, count),
            classes: Classes::new(count),
            components: components(&passed),
            passers,
            waiting: passed.iter().map(Vec::len).collect(),
            queue: BTreeSet::new(),
        }
    }

    /// Types the rules, and gives the value that each term passes on.
    pub(super) fn run(&mut self) -> Result<Vec<Option<Value>>, Vec<Diagnostic>> {
        let (grammar, flow) = (self.grammar, self.flow);
        let mut rules: Vec<_> = flow.valued.iter().collect();
        rules.sort_by_key(|&rule| Reverse(self.components[rule]));
        for &rule in &rules {
            for &term in &grammar.rules[rule].terms {
                let has_token = flow.sources[term].iter().any(|&s| rule_of(s).is_none());
                self.notice(term, has_token);
            }
        }
        let mut passes = vec![None; grammar.terms.len()];
        let mut errors = Vec::new();
        let mut is_faulty = IdVec::filled(false, grammar.rules.len());
        let components = self.components.clone();
        for members in rules.chunk_by(|&a, &b| components[a] == components[b]) {
            self.type_component(components[members[0]]).map_err(|error| vec![error])?;
            let terms = members.iter().flat_map(|&rule| &grammar.rules[rule].terms);
            // A fault in a rule is not told again in those that pass it on.
            let mut sources = terms.clone().flat_map(|&term| &flow.sources[term]);
            let inherits = sources.any(|&s| rule_of(s).is_some_and(|rule| is_faulty[rule]));
            let told = errors.len();
            if inherits {
            } else if let Some(&rule) = members.iter().find(|&&rule| self.types[rule].is_none()) {
                errors.push(self.untyped(rule, members));
            } else {
                for &term in terms {
                    match self.pass(term) {
                        Ok(value) => passes[term.index()] = value,
                        Err(mismatch) if errors.len() < MAX_ERRORS => {
                            errors.push(self.explain(term, mismatch));
                        }
                        Err(_) => {}
                    }
                }
            }
            if errors.len() >= MAX_ERRORS {
                break;
            }
            members.iter().for_each(|&rule| is_faulty[rule] = inherits || errors.len() > told);
        }
        if errors.is_empty() {
            errors = self.unify_lists(&rules);
        }
        or_errors(passes, errors)
    }

    /// Numbers the associated types. Gives the first rule of each, and every rule's type.
    pub(super) fn finish(mut self) -> (IdVec<UserTypeId, RuleId>, IdVec<RuleId, Option<Type>>) {
        let mut rules: Vec<_> = self.types.ids().collect();
        rules.sort_by_key(|&rule| self.grammar.rules[rule].kind != RuleKind::Named);
        let mut firsts = IdVec::new();
        let mut numbers = HashMap::default();
        for rule in rules {
            if let Some(Type::User(id)) = self.types[rule] {
                numbers.entry(self.classes.find(id)).or_insert_with(|| firsts.push(rule));
            }
        }
        for found in self.types.iter_mut().flatten() {
            types::rename(found, &mut |id| {
                let class = self.classes.find(id);
                *numbers.entry(class).or_insert_with(|| firsts.push(RuleId::new(class.index())))
            });
        }
        (firsts, self.types)
    }

    pub(super) fn type_of(&self, input: Input) -> Option<&Type> {
        rule_of(input).map_or(Some(&Type::Text), |rule| self.types[rule].as_ref())
    }

    /// Queues a term's rule, by what is known of the term: whether it has a typed source.
    fn notice(&mut self, term: TermId, is_typed: bool) {
        let rule = self.grammar.terms[term].rule;
        let kind = self.grammar.rules[rule].kind;
        let evidence = match self.flow.sources[term].as_slice() {
            _ if self.waiting[rule] == 0 => Evidence::Complete,
            _ if ends_in_action(self.grammar, term) => Evidence::Action,
            _ if is_repetition(kind) || !is_typed => return,
            &[only] if matches!(self.type_of(only), Some(Type::Vec(_))) => Evidence::List,
            [_] => Evidence::Term,
            _ if kind == RuleKind::Named => Evidence::Piece,
            _ => return,
        };
        self.queue.insert((Reverse(self.components[rule]), evidence, rule));
    }

    fn type_component(&mut self, component: ComponentId) -> Result<(), Diagnostic> {
        while let Some(&(Reverse(next), _, rule)) = self.queue.first()
            && next >= component
        {
            self.queue.pop_first();
            if self.types[rule].is_some() {
                continue;
            }
            let Some((found, reason)) = self.choose(rule) else {
                continue;
            };
            if types::size(&found) > MAX_TYPE_SIZE {
                return Err(self.too_large(rule));
            }
            (self.types[rule], self.reasons[rule]) = (Some(found), reason);
            for term in std::mem::take(&mut self.passers[rule]) {
                self.waiting[self.grammar.terms[term].rule] -= 1;
                self.notice(term, true);
            }
        }
        Ok(())
    }

    /// The type that the typed sources of a rule call for, and the term that calls for it.
    fn choose(&mut self, id: RuleId) -> Option<(Type, Option<TermId>)> {
        let (grammar, flow) = (self.grammar, self.flow);
        let rule = &grammar.rules[id];
        if is_repetition(rule.kind) {
            let mut sources = rule.terms.iter().flat_map(|&term| &flow.sources[term]);
            let item = sources.find(|&&source| rule_of(source) != Some(id));
            // Without an item, the repeated part was `0` or unproductive.
            let item = item.map_or(Some(&Type::Text), |&item| self.type_of(item))?;
            let wrap = if rule.kind == RuleKind::Optional { Type::Option } else { Type::Vec };
            return Some((wrap(Box::new(item.clone())), None));
        }
        let is_complete = self.waiting[id] == 0;
        let mut joined = None;
        let mut offers = Vec::new();
        for &term in &rule.terms {
            let sources = &flow.sources[term];
            if sources.len() > 1 && !self.joins(term) {
                if offers.len() >= MAX_TYPE_SIZE {
                    continue;
                }
                let members = sources.iter().take(MAX_TYPE_SIZE);
                let members: Option<_> = members.map(|&s| self.type_of(s).cloned()).collect();
                offers.extend(members.map(|members| (Type::Tuple(members), term)));
                continue;
            }
            if sources.len() > 1 {
                joined.get_or_insert(term);
            }
            for &source in sources {
                // A few are enough to choose by, as every term is checked afterwards.
                if let Some(known) = self.type_of(source)
                    && offers.len() < MAX_TYPE_SIZE
                    && !offers.iter().any(|(seen, _)| types::same_shape(seen, known))
                {
                    offers.push((known.clone(), term));
                }
            }
        }
        let acts = rule.terms.iter().any(|&term| ends_in_action(grammar, term));
        let own = acts.then(|| (Type::User(UserTypeId::new(id.index())), None));
        if let Some(term) = joined {
            let pieces: Vec<_> = offers.iter().map(|(piece, _)| piece).collect();
            return match element(&pieces, is_complete) {
                Some(element) => Some((Type::Vec(Box::new(element.clone())), Some(term))),
                None => own.or_else(|| offers.pop().map(|(last, _)| (last, Some(term)))),
            };
        }
        let widest = offers.into_iter().rev().max_by_key(|(offer, _)| {
            (types::size(offer), matches!(offer, Type::Vec(_) | Type::User(_)))
        });
        let is_empty = |&term: &TermId| grammar.terms[term].inputs().next().is_none();
        match (widest, rule.terms.iter().copied().find(is_empty)) {
            (None, _) => own,
            (Some((Type::Text, _)), _) if acts => own,
            (Some((offer, _)), Some(empty)) if !acts && contents(&offer).is_none() => {
                Some((Type::Option(Box::new(offer)), Some(empty)))
            }
            (Some((offer, term)), _) => Some((offer, Some(term))),
        }
    }

    /// Whether a term's several values make a list. In a group they make a tuple, unless they
    /// are unlabelled and extend a list that is among them.
    pub(super) fn joins(&mut self, term: TermId) -> bool {
        let sources = &self.flow.sources[term];
        if self.grammar.rules[self.grammar.terms[term].rule].kind != RuleKind::Group {
            return true;
        }
        let pieces: Option<Vec<_>> = (sources.iter())
            .map(|&source| rule_of(source).map_or(Some(&Type::Text), |r| self.types[r].as_ref()))
            .collect();
        let Some(pieces) = pieces else { return false };
        sources[0].label.is_none()
            && pieces.iter().any(|piece| matches!(piece, Type::Vec(_)))
            && element(&pieces, true).is_some_and(|element| {
                let mut parts = pieces.iter().filter_map(|piece| as_element(piece, element));
                parts.all(|part| self.classes.equal(part, element))
            })
    }
}

pub(super) fn is_repetition(kind: RuleKind) -> bool {
    matches!(kind, RuleKind::Optional | RuleKind::Star | RuleKind::Plus)
}

/// The element of the list that `pieces` make. A recursive list, which is not `complete`,
/// takes its item whole, so that a list of lists stays one.
fn element<'a>(pieces: &[&'a Type], complete: bool) -> Option<&'a Type> {
    let first = *pieces.first()?;
    let mut candidates = [Some(first), contents(first)];
    if complete {
        candidates.reverse();
    }
    (candidates.into_iter().flatten())
        .find(|element| pieces.iter().all(|piece| as_element(piece, element).is_some()))
}
