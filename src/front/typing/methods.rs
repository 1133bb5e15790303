//! Gives each action its method, and each use of an action its arguments.

use super::flow::rule_of;
use super::terms::{Input, inputs, or_errors};
use super::types;
use crate::front::lower::Origins;
use crate::grammar::limits::{self, MAX_ARGUMENTS};
use crate::grammar::naming::Namer;
use crate::grammar::values::{Call, Method, MethodId, Type, Value, Values};
use crate::grammar::{ActionId, Grammar, RuleId, Symbol};
use crate::support::diagnostic::MAX_ERRORS;
use crate::support::diagnostic::{Diagnostic, Span};
use crate::support::id::{HashMap, IdVec};

/// What two uses of an action must share to be one method. The order of labels is no part of it.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Signature<'a> {
    action: ActionId,
    parameters: Vec<(&'a str, &'a Type)>,
    borrows: bool,
    result: Option<&'a Type>,
}

/// Fills in the methods, and gives the calls of each term.
pub(super) fn collect(
    grammar: &Grammar,
    origins: &Origins,
    values: &mut Values,
) -> Result<Vec<Vec<Call>>, Vec<Diagnostic>> {
    let mut methods: IdVec<MethodId, Method> = IdVec::new();
    // The instance that each method is for, unless a plain rule uses it too.
    let mut instances: IdVec<MethodId, Option<RuleId>> = IdVec::new();
    let mut known = HashMap::default();
    let mut first_uses = HashMap::default();
    let (mut calls, mut errors, mut arguments) = (Vec::new(), Vec::new(), 0);
    for (id, term) in grammar.terms.entries() {
        let mut labelled = Vec::new();
        for input in inputs(grammar, origins, id) {
            let given = rule_of(input).map_or(Some(&Type::Text), |r| values.rule_types[r].as_ref());
            labelled
                .extend(input.label.zip(given).map(|(l, given)| (l.text.as_str(), given, input)));
        }
        let mut own = Vec::new();
        for (at, &symbol) in term.body.iter().enumerate() {
            let Symbol::Action(action) = symbol else {
                continue;
            };
            let span = origins.occurrences[id][at].span;
            let received = &labelled[..labelled.partition_point(|(_, _, input)| input.at < at)];
            arguments += received.len();
            if arguments > MAX_ARGUMENTS {
                return Err(vec![limits::exceeded(
                    MAX_ARGUMENTS,
                    "arguments to its actions",
                    span,
                )]);
            }
            let is_last = at + 1 == term.body.len();
            let mut signature = Signature {
                action,
                parameters: received.iter().map(|&(label, given, _)| (label, given)).collect(),
                borrows: !is_last && !received.is_empty(),
                result: values.rule_types[term.rule].as_ref().filter(|_| is_last),
            };
            let written = signature.parameters.clone();
            signature.parameters.sort_by_key(|&(label, _)| label);
            let instance = origins.instances[term.rule];
            let method = *known.entry(signature).or_insert_with_key(|signature| {
                instances.push(instance);
                methods.push(Method {
                    name: grammar.actions[action].name.clone(),
                    action,
                    parameters: written.iter().map(|&(l, t)| (l.to_owned(), t.clone())).collect(),
                    borrows: !is_last,
                    result: signature.result.cloned(),
                })
            });
            instances[method] = instance.and(instances[method]);
            methods[method].borrows &= !is_last;
            let (first, place) = *first_uses.entry((action, instance)).or_insert((method, span));
            if first != method && errors.len() < MAX_ERRORS {
                let uses = [(&methods[method], span), (&methods[first], place)];
                errors.push(two_signatures(grammar, values, uses));
            }
            own.push(call(method, &methods[method], received));
        }
        calls.push(own);
    }
    name_instances(grammar, &mut methods, &instances);
    values.methods = methods;
    or_errors(calls, errors)
}

fn call(id: MethodId, method: &Method, received: &[(&str, &Type, Input)]) -> Call {
    let by_label: HashMap<_, _> = received.iter().map(|&(l, _, input)| (l, input.index)).collect();
    let labels = method.parameters.iter().map(|(label, _)| label.as_str());
    Call { method: id, arguments: labels.map(|label| Value::Input(by_label[label])).collect() }
}

/// Where an action has several methods, those of instances take the instance's name.
fn name_instances(
    grammar: &Grammar,
    methods: &mut IdVec<MethodId, Method>,
    instances: &IdVec<MethodId, Option<RuleId>>,
) {
    let mut counts = IdVec::filled(0_usize, grammar.actions.len());
    methods.iter().for_each(|method| counts[method.action] += 1);
    let mut namer = Namer::new(grammar.actions.iter().map(|action| action.name.as_str()));
    for (method, instance) in methods.iter_mut().zip(instances.iter()) {
        if let Some(instance) = instance.filter(|_| counts[method.action] > 1) {
            method.name = namer.unique(format!("{}_{}", method.name, grammar.rules[instance].name));
        }
    }
}

fn two_signatures(grammar: &Grammar, values: &Values, uses: [(&Method, Span); 2]) -> Diagnostic {
    let text = |of: &Type| types::text(of, &|id| &grammar.rules[values.user_types[id]].name);
    let name = &uses[0].0.name;
    let mut error = Diagnostic::error(format!("the action `{name}` has two signatures"));
    for (method, span) in uses {
        let borrow = if method.borrows { "&" } else { "" };
        let parameters: Vec<_> = (method.parameters.iter())
            .map(|(label, given)| format!("{label}: {borrow}{}", text(given)))
            .collect();
        let result = method.result.as_ref().map(|result| format!(" -> {}", text(result)));
        let signature = format!("{name}({}){}", parameters.join(", "), result.unwrap_or_default());
        error = error.label(span, format!("here it is `{signature}`"));
    }
    error.note("an action is one method: give one of the two uses another name")
}
