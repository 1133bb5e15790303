//! Checks each term against its rule's type, and builds the value that it passes on.

use super::flow::rule_of;
use super::infer::Inference;
use super::terms::ends_in_action;
use super::types::{as_element, same_shape};
use crate::grammar::values::{Piece, Type, Value};
use crate::grammar::{RuleId, RuleKind, TermId};
use crate::support::diagnostic::Diagnostic;
use crate::support::diagnostic::MAX_ERRORS;

/// How a term fails to give its rule's type.
pub(super) enum Mismatch {
    NoValue,
    Several,
    Differs(Type),
}

impl Inference<'_> {
    pub(super) fn pass(&mut self, term: TermId) -> Result<Option<Value>, Mismatch> {
        if ends_in_action(self.grammar, term) {
            return Ok(None);
        }
        let rule = self.grammar.terms[term].rule;
        let wanted = self.types[rule].clone().ok_or(Mismatch::NoValue)?;
        let sources = &self.flow.sources[term];
        let (given, value) = match (sources.as_slice(), &wanted) {
            ([], Type::Option(_)) => return Ok(Some(Value::None)),
            ([], Type::Vec(_)) => return Ok(Some(Value::List(Vec::new()))),
            ([], _) => return Err(Mismatch::NoValue),
            (&[only], _) => (self.type_of(only).cloned(), Value::Input(only.index)),
            _ if self.joins(term) => return self.join(term, &wanted).map(Some),
            _ => {
                let members: Option<_> =
                    sources.iter().map(|&s| self.type_of(s).cloned()).collect();
                let values = sources.iter().map(|source| Value::Input(source.index));
                (members.map(Type::Tuple), Value::Tuple(values.collect()))
            }
        };
        let given = given.ok_or(Mismatch::NoValue)?;
        let (one, other, value) = match &wanted {
            _ if same_shape(&given, &wanted) => (&given, &wanted, value),
            Type::Option(inner) if same_shape(&given, inner) => {
                (&given, &**inner, Value::Some(Box::new(value)))
            }
            Type::Vec(element) => match as_element(&given, element) {
                Some(part) => (part, &**element, Value::List(vec![piece(&given, element, value)])),
                None => return Err(Mismatch::Differs(given)),
            },
            _ => return Err(Mismatch::Differs(given)),
        };
        self.classes.unify(one, other);
        Ok(Some(value))
    }

    fn join(&self, term: TermId, wanted: &Type) -> Result<Value, Mismatch> {
        let Type::Vec(element) = wanted else {
            return Err(Mismatch::Several);
        };
        let pieces = self.flow.sources[term].iter().map(|&source| {
            let given = self.type_of(source).filter(|given| as_element(given, element).is_some());
            Ok(piece(given.ok_or(Mismatch::Several)?, element, Value::Input(source.index)))
        });
        pieces.collect::<Result<_, _>>().map(Value::List)
    }

    /// Makes the elements of a list one type, whichever of its terms they come from. Within one
    /// term they must be one type already, or `header body` would quietly become a list.
    pub(super) fn unify_lists(&mut self, rules: &[RuleId]) -> Vec<Diagnostic> {
        let (grammar, flow) = (self.grammar, self.flow);
        let mut faulty = Vec::new();
        for &rule in rules {
            let Some(Type::Vec(element)) = &self.types[rule] else {
                continue;
            };
            for &term in &grammar.rules[rule].terms {
                if flow.sources[term].len() < 2 {
                    continue;
                }
                let mut first = None;
                for &source in &flow.sources[term] {
                    let Some(source) = rule_of(source) else {
                        continue;
                    };
                    let given = self.types[source].as_ref();
                    let Some(part) = given.and_then(|given| as_element(given, element)) else {
                        continue;
                    };
                    let is_named = grammar.rules[rule].kind == RuleKind::Named;
                    let is_recursive = self.components[source] == self.components[rule];
                    if is_named
                        && !is_recursive
                        && !self.classes.equal(first.get_or_insert(part), part)
                    {
                        faulty.push(term);
                        break;
                    }
                    self.classes.unify(part, element);
                }
            }
        }
        let faulty = faulty.into_iter().take(MAX_ERRORS);
        faulty.map(|term| self.explain(term, Mismatch::Several)).collect()
    }
}

fn piece(given: &Type, element: &Type, value: Value) -> Piece {
    if same_shape(given, element) { Piece::One(value) } else { Piece::Many(value) }
}
