//! The sink that calls the actions: a stack for each type of value, and a method for each term.

use super::{Stacks, is_idle, span_words, token_test, tuple, used_inputs};
use crate::emit::Module;
use crate::emit::rust::text::inert;
use crate::grammar::values::{Call, Piece, Type, Value};
use crate::grammar::{Symbol, Term, TermId};

impl Stacks<'_> {
    pub(super) fn sink(&self, module: &Module) -> Vec<String> {
        let each = |line: &dyn Fn(&Type, &str) -> String| {
            self.fields.iter().map(|(kind, field)| line(kind, field)).collect::<String>()
        };
        let fields =
            each(&|kind, field| format!("    {field}: Vec<{}>,\n", self.rust(kind, "A", "Text")));
        let empty = each(&|_, field| format!("            {field}: Vec::new(),\n"));

        let mut steps = String::new();
        let (mut closes, mut calls, mut discards) = (String::new(), String::new(), String::new());
        for term in self.grammar.terms.ids().filter(|&term| !is_idle(self.grammar, term)) {
            let statements = self.closing(&self.grammar.terms[term]);
            if !statements.is_empty() {
                steps += &self.step(&format!("close_{term}"), term, statements);
                closes += &format!("            {term} => self.close_{term}(),\n");
            }
        }
        for (call, &(term, index)) in module.compiled.machine.calls.iter().enumerate() {
            steps += &self.step(
                &format!("call_{call}"),
                term,
                self.calling(&self.grammar.terms[term], index),
            );
            calls += &format!("            {call} => self.call_{call}(),\n");
        }
        for rule in self.grammar.rules.ids().filter(|_| self.grammar.error_token().is_some()) {
            let arm = |field| {
                format!("            runtime::Symbol::Rule({rule}) => _ = self.{field}.pop(),\n")
            };
            discards.extend(self.stack(Symbol::Rule(rule)).map(arm));
        }

        let words = [
            ("$FIELDS", fields),
            ("$EMPTY", empty),
            ("$CLOSES", closes),
            ("$CALLS", calls),
            ("$DISCARDS", discards),
            ("$KEEPS_TEXT", token_test(self.grammar, |token| self.kept.contains(token))),
            ("$STEPS", steps),
        ];
        let spans = span_words(self.grammar, &self.starts);
        let words: Vec<_> =
            spans.iter().chain(&words).map(|(word, value)| (*word, value.as_str())).collect();
        module.fill(include_str!("templates/values.rs.in"), &words)
    }

    /// A method of the sink.
    fn step(&self, name: &str, term: TermId, statements: Vec<String>) -> String {
        let body: String = statements.iter().map(|line| format!("        {line}\n")).collect();
        let comment = inert(&self.grammar.term_text(term));
        format!(
            "\n    // {comment}\n    #[inline]\n    fn {name}(&mut self) -> Result<(), A::Error> {{\n{body}        Ok(())\n    }}\n"
        )
    }

    /// Takes the values of the term's inputs, and leaves the term's own.
    fn closing(&self, term: &Term) -> Vec<String> {
        let inputs: Vec<_> = term.inputs().collect();
        let calls = &term.plan.calls[term.plan.calls.len() - term.split_ending().1.len()..];
        let mut statements = Vec::from_iter((!calls.is_empty()).then(|| self.span(&inputs)));
        statements.extend(self.starts.closing(term).map(|call| format!("self.spans.{call};")));

        // A value that is passed on, or a list that only grows, stays where it lies.
        let target = self.stack(Symbol::Rule(term.rule));
        let mut valued: Vec<_> = (0..inputs.len())
            .filter_map(|index| Some((index, self.stack(inputs[index])?)))
            .collect();
        let is_lowest =
            |index| valued.iter().find(|it| Some(it.1) == target).is_some_and(|it| it.0 == index);
        let (stays, additions) = match &term.plan.passes {
            Some(Value::Input(index)) if calls.is_empty() && is_lowest(*index) => {
                (Some(*index), &[][..])
            }
            Some(Value::List(pieces)) if calls.is_empty() => match &pieces[..] {
                [Piece::Many(Value::Input(index)), rest @ ..] if is_lowest(*index) => {
                    (Some(*index), rest)
                }
                _ => (None, &[][..]),
            },
            _ => (None, &[][..]),
        };
        valued.retain(|&(index, _)| Some(index) != stays);

        let used = used_inputs(term, calls);
        statements.extend(valued.into_iter().rev().map(
            |(index, field)| match used.contains(&index) {
                true => format!("let v{index} = runtime::take(&mut self.{field});"),
                false => format!("self.{field}.pop();"),
            },
        ));
        for (index, call) in calls.iter().enumerate() {
            let is_last = index + 1 == calls.len();
            let borrow = if self.values.methods[call.method].borrows { "&" } else { "" };
            let mut arguments: Vec<_> = call
                .arguments
                .iter()
                .map(|it| format!("{borrow}{}", evaluate(it, &mut statements)))
                .collect();
            arguments.push(if is_last { "span" } else { "span.clone()" }.to_owned());
            let gives_value = is_last && target.is_some() && term.plan.passes.is_none();
            statements.push(format!(
                "{}{};",
                if gives_value { "let value = " } else { "" },
                self.invoke(call, &arguments)
            ));
        }

        if let Some(field) = target.filter(|_| stays.is_some()) {
            for piece in additions {
                let (method, value) = match piece {
                    Piece::One(element) => ("push", evaluate(element, &mut statements)),
                    Piece::Many(Value::None) => continue,
                    Piece::Many(elements) => ("extend", evaluate(elements, &mut statements)),
                };
                statements.push(format!("runtime::topmost(&mut self.{field}).{method}({value});"));
            }
        } else if let Some(field) = target {
            let value = term
                .plan
                .passes
                .as_ref()
                .map_or("value".to_owned(), |value| evaluate(value, &mut statements));
            statements.push(format!("self.{field}.push({value});"));
        }
        statements
    }

    /// Runs the action at `index` of the body on the values before it.
    fn calling(&self, term: &Term, index: usize) -> Vec<String> {
        let inputs: Vec<_> =
            term.body[..index].iter().copied().filter(|symbol| !symbol.is_action()).collect();
        let call = &term.plan.calls[index - inputs.len()];
        let mut statements = vec![self.span(&inputs)];
        let mut arguments = Vec::new();
        for argument in &call.arguments {
            let Value::Input(at) = *argument else {
                continue;
            };
            let field = self.stack(inputs[at]);
            let above =
                inputs[at + 1..].iter().filter(|&&later| self.stack(later) == field).count();
            statements.extend(
                field.map(|field| format!("let v{at} = runtime::borrow(&self.{field}, {above});")),
            );
            arguments.push(format!("v{at}"));
        }
        arguments.push("span".to_owned());
        statements.push(self.invoke(call, &arguments) + ";");
        statements
    }

    fn span(&self, inputs: &[Symbol]) -> String {
        format!("let span = self.spans.last({});", self.starts.count(inputs.iter().copied()))
    }

    fn invoke(&self, call: &Call, arguments: &[String]) -> String {
        format!("A::{}(self.actions, {})?", self.methods[call.method], arguments.join(", "))
    }
}

/// An expression for the value, after any statements that it needs.
fn evaluate(value: &Value, statements: &mut Vec<String>) -> String {
    match value {
        Value::Input(index) => format!("v{index}"),
        Value::None => "None".to_owned(),
        Value::Some(inner) => format!("Some({})", evaluate(inner, statements)),
        Value::Tuple(parts) => tuple(parts.iter().map(|part| evaluate(part, statements)).collect()),
        Value::List(pieces) => {
            let mut list = "Vec::new()".to_owned();
            for (index, piece) in pieces.iter().enumerate() {
                let joined = match piece {
                    Piece::One(element) => {
                        if index == 0 {
                            list = "runtime::new_list()".to_owned();
                        }
                        format!("runtime::pushed({list}, {})", evaluate(element, statements))
                    }
                    Piece::Many(Value::None) => continue,
                    Piece::Many(elements) if index == 0 => {
                        format!("runtime::list({})", evaluate(elements, statements))
                    }
                    Piece::Many(elements) => {
                        format!("runtime::extended({list}, {})", evaluate(elements, statements))
                    }
                };
                list = format!("list{}", statements.len());
                statements.push(format!("let {list} = {joined};"));
            }
            list
        }
    }
}
