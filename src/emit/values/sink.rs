//! The sink that calls the actions: a stack for each type of value, and a method for each term.

use super::lists::Joining;
use super::{MAX_INLINED_TERMS, Stacks, is_idle, sink_words, token_test, tuple, used_inputs};
use crate::emit::Module;
use crate::emit::rust::text::inert;
use crate::grammar::values::{Call, Piece, Type, Value};
use crate::grammar::{Symbol, Term, TermId};

impl Stacks<'_> {
    pub(super) fn sink(&self, module: &Module) -> Vec<String> {
        let each = |line: &dyn Fn(&Type, &str) -> String| {
            self.fields.iter().map(|(kind, field)| line(kind, field)).collect::<String>()
        };
        let fields = each(&|kind, field| match self.flat.contains(kind) {
            true => format!("    {field}: Vec<usize>,\n"),
            false => format!("    {field}: Vec<{}>,\n", self.rust(kind, "A", "Text")),
        });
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
            let take = self.value_type(Symbol::Rule(rule)).map(|kind| self.take(kind, "self"));
            let arm = |take| format!("            runtime::Symbol::Rule({rule}) => _ = {take},\n");
            discards.extend(take.map(arm));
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
        let shared = sink_words(self.grammar, &self.starts);
        let words: Vec<_> =
            shared.iter().chain(&words).map(|(word, value)| (*word, value.as_str())).collect();
        module.fill(include_str!("templates/values.rs.in"), &words)
    }

    /// A method of the sink.
    fn step(&self, name: &str, term: TermId, statements: Vec<String>) -> String {
        let body: String = statements.iter().map(|line| format!("        {line}\n")).collect();
        // An action may be large, so the compiler decides for a step that calls one.
        let calls = self.grammar.terms[term].body.iter().any(|symbol| symbol.is_action());
        let inlining = match calls && self.grammar.terms.len() > MAX_INLINED_TERMS {
            true => "inline",
            false => "cfg_attr(not(debug_assertions), inline(always))",
        };
        let comment = inert(&self.grammar.term_text(term));
        format!(
            "\n    // {comment}\n    #[{inlining}]\n    fn {name}(&mut self) -> Result<(), A::Error> {{\n{body}        Ok(())\n    }}\n"
        )
    }

    /// Takes the values of the term's inputs, and leaves the term's own.
    fn closing(&self, term: &Term) -> Vec<String> {
        let inputs: Vec<_> = term.inputs().collect();
        let calls = &term.plan.calls[term.plan.calls.len() - term.split_ending().1.len()..];
        let mut statements = Vec::from_iter((!calls.is_empty()).then(|| self.span(&inputs)));
        statements.extend(self.starts.closing(term).map(|call| format!("self.spans.{call};")));

        let target = self.value_type(Symbol::Rule(term.rule));
        let flat = target.filter(|&kind| self.flat.contains(kind));
        let joining = flat.and_then(|list| self.joining(term, list));
        let staying = match &joining {
            Some(joining) => joining.staying.clone(),
            None => Vec::from_iter(self.passed_in_place(term).filter(|_| calls.is_empty())),
        };

        let used = used_inputs(term, calls);
        for (index, &input) in inputs.iter().enumerate().rev() {
            if let Some(kind) = self.value_type(input).filter(|_| !staying.contains(&index)) {
                let name = if used.contains(&index) { format!("v{index}") } else { "_".into() };
                statements.push(format!("let {name} = {};", self.take(kind, "self")));
            }
        }
        self.call_all(calls, target.is_some() && term.plan.passes.is_none(), &mut statements);

        match (target, joining) {
            (Some(list), Some(joining)) => self.join(list, &joining, &mut statements),
            (Some(kind), None) if staying.is_empty() => {
                let passed = term.plan.passes.as_ref().map(|it| evaluate(it, &mut statements));
                let value = passed.as_deref().unwrap_or("value");
                statements.push(format!("self.{}.push({value});", self.fields[kind]));
            }
            _ => {}
        }
        statements
    }

    /// The input that the term passes on, if no other lies under it on its stack.
    fn passed_in_place(&self, term: &Term) -> Option<usize> {
        let Some(Value::Input(index)) = term.plan.passes else { return None };
        let home = |symbol| self.value_type(symbol).map(|kind| self.home(kind));
        let lowest = term.inputs().position(|input| home(input) == home(Symbol::Rule(term.rule)));
        lowest.filter(|&lowest| lowest == index)
    }

    /// Calls the actions that end a term. The last may give the term's `value`.
    fn call_all(&self, calls: &[Call], gives_value: bool, statements: &mut Vec<String>) {
        for (index, call) in calls.iter().enumerate() {
            let is_last = index + 1 == calls.len();
            let borrow = if self.values.methods[call.method].borrows { "&" } else { "" };
            let argument = |value| format!("{borrow}{}", evaluate(value, statements));
            let mut arguments: Vec<_> = call.arguments.iter().map(argument).collect();
            arguments.push(if is_last { "span" } else { "span.clone()" }.to_owned());

            let binding = if is_last && gives_value { "let value = " } else { "" };
            statements.push(format!("{binding}{};", self.invoke(call, &arguments)));
        }
    }

    /// Adds the missing elements of a flat list, and leaves one count for all of it.
    fn join(&self, list: &Type, joining: &Joining, statements: &mut Vec<String>) {
        let (counts, elements) = (&self.fields[list], self.home(list));
        let mut singles = joining.staying.len() - joining.lists;
        let mut sum =
            vec![format!("runtime::take(&mut self.{counts})"); joining.lists.saturating_sub(1)];
        for piece in joining.additions {
            match piece {
                Piece::One(element) => {
                    let element = evaluate(element, statements);
                    statements.push(format!("self.{elements}.push({element});"));
                    singles += 1;
                }
                Piece::Many(Value::None) => {}
                Piece::Many(more) => {
                    let (more, count) =
                        (evaluate(more, statements), format!("n{}", statements.len()));
                    statements.push(format!(
                        "let {count} = runtime::append(&mut self.{elements}, {more});"
                    ));
                    sum.push(count);
                }
            }
        }

        if singles > 0 || (sum.is_empty() && joining.lists == 0) {
            sum.push(singles.to_string());
        }
        match joining.lists {
            0 => statements.push(format!("self.{counts}.push({});", sum.join(" + "))),
            _ if sum.is_empty() => {}
            _ => statements
                .push(format!("*runtime::topmost(&mut self.{counts}) += {};", sum.join(" + "))),
        }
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
            let stack = |symbol| self.value_type(symbol).map(|kind| self.home(kind));
            let field = stack(inputs[at]);
            let above = inputs[at + 1..].iter().filter(|&&later| stack(later) == field).count();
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
