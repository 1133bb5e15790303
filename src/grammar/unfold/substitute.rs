//! Puts the terms of helpers in the place of their uses, values and all.

use crate::grammar::values::{Call, Piece, Plan, Value, Values};
use crate::grammar::{Grammar, Term};
use crate::support::id::HashSet;

/// Whether the values of a term survive the inlining of one of its helpers.
pub(super) struct Safety<'a> {
    values: &'a Values,
    term: &'a Term,
    /// The inputs that an action in mid-term borrows.
    borrowed: HashSet<usize>,
}

impl<'a> Safety<'a> {
    pub(super) fn new(values: &'a Values, term: &'a Term) -> Self {
        let calls = term.plan.calls.iter();
        let borrowing = calls.filter(|call| values.methods[call.method].borrows);
        let borrowed = (borrowing.flat_map(|call| &call.arguments))
            .filter_map(|argument| match *argument {
                Value::Input(index) => Some(index),
                _ => None,
            })
            .collect();
        Self { values, term, borrowed }
    }

    /// For the helper at `at` in the body and at `input` among the inputs.
    pub(super) fn allows(&self, at: usize, input: usize, replacement: &Term) -> bool {
        let (outer, inner) = (&self.term.plan, &replacement.plan);
        if self.borrowed.contains(&input) && !matches!(inner.passes, Some(Value::Input(_))) {
            return false;
        }
        let mut methods = inner.calls.iter().map(|call| &self.values.methods[call.method]);
        let Some(taker) = methods.find(|method| {
            method.result.is_some() || !method.borrows && !method.parameters.is_empty()
        }) else {
            return true;
        };
        // An action that takes or makes a value has to stay the last word of its term.
        at + 1 == self.term.body.len()
            && outer.calls.is_empty()
            && outer.passes == taker.result.as_ref().map(|_| Value::Input(input))
    }
}

/// `term`, with the symbol at each given index of its body replaced. The indexes ascend.
pub(super) fn substitute(grammar: &Grammar, term: &Term, replacements: &[(usize, &Term)]) -> Term {
    let mut replacements = replacements.iter().peekable();
    let mut own_calls = term.plan.calls.iter();
    let (mut body, mut calls, mut prec) = (Vec::new(), Vec::new(), None);
    // What has become of each input so far. An action's result has no `Value`.
    let mut inputs: Vec<Option<Value>> = Vec::new();
    let mut count = 0;
    let mut labels = Vec::new();
    let mut own_labels = term.plan.labels.iter().peekable();

    for (at, &symbol) in term.body.iter().enumerate() {
        let is_here = |(input, _): &&(usize, String)| !symbol.is_action() && *input == inputs.len();
        let here: Vec<_> = std::iter::from_fn(|| own_labels.next_if(is_here)).collect();
        if let Some((_, inner)) = replacements.next_if(|(index, _)| *index == at) {
            labels.extend(inner.plan.labels.iter().map(|(index, it)| (count + index, it.clone())));
            for (_, label) in here {
                labels.extend(inner.carriers().iter().map(|index| (count + index, label.clone())));
            }
            let shift = |index| Some(Value::Input(count + index));
            calls.extend(inner.plan.calls.iter().map(|call| map_call(call, &shift)));
            inputs.push(inner.plan.passes.as_ref().and_then(|value| map(value, &shift)));
            count += inner.inputs().count();
            body.extend(&inner.body);
            prec = inner.has_prec.then_some(inner.level).or(prec);
            continue;
        }
        body.push(symbol);
        if symbol.is_action() {
            calls.extend(own_calls.next().map(|call| map_call(call, &|i| inputs[i].clone())));
        } else {
            labels.extend(here.into_iter().map(|(_, label)| (count, label.clone())));
            inputs.push(Some(Value::Input(count)));
            count += 1;
        }
    }

    labels.sort_by_key(|&(input, _)| input);
    let prec = term.has_prec.then_some(term.level).or(prec);
    let passes = term.plan.passes.as_ref();
    Term {
        rule: term.rule,
        level: prec.unwrap_or_else(|| grammar.last_level(&body)),
        has_prec: prec.is_some(),
        body,
        span: term.span,
        plan: Plan {
            calls,
            labels,
            passes: passes.and_then(|value| map(value, &|index| inputs[index].clone())),
        },
    }
}

fn map_call(call: &Call, input: &dyn Fn(usize) -> Option<Value>) -> Call {
    Call {
        method: call.method,
        arguments: call.arguments.iter().filter_map(|a| map(a, input)).collect(),
    }
}

/// Replaces each input of a value. Lists are flattened, so that `Many` only ever holds an input.
fn map(value: &Value, input: &dyn Fn(usize) -> Option<Value>) -> Option<Value> {
    Some(match value {
        Value::Input(index) => input(*index)?,
        Value::None => Value::None,
        Value::Some(inner) => Value::Some(Box::new(map(inner, input)?)),
        Value::Tuple(members) => {
            Value::Tuple(members.iter().map(|m| map(m, input)).collect::<Option<_>>()?)
        }
        Value::List(pieces) => {
            let mut flat = Vec::new();
            for piece in pieces {
                match piece {
                    Piece::One(one) => flat.push(Piece::One(map(one, input)?)),
                    Piece::Many(many) => match map(many, input)? {
                        Value::None => {}
                        Value::Some(one) => flat.push(Piece::One(*one)),
                        Value::List(inner) => flat.extend(inner),
                        many => flat.push(Piece::Many(many)),
                    },
                }
            }
            Value::List(flat)
        }
    })
}
