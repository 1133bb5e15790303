//! Typed values: the `Actions` trait, and the sink that keeps a stack for each type.

mod entry;

use crate::compile::Compiled;
use crate::emit::rust::names::{Case, Namespace};
use crate::emit::rust::text::{CALL_WIDTH, built, doc_code, inert, item};
use crate::grammar::values::{Call, MethodId, Piece, Type, UserTypeId, Value, Values};
use crate::grammar::{Grammar, RuleId, Symbol, Term, TermId, TokenId};
use crate::machine::encode::code;
use crate::support::id::{IdSet, IdVec, IndexMap};

/// Whether completing the term changes no value and no span.
pub(crate) fn is_idle(grammar: &Grammar, id: TermId) -> bool {
    let Some(values) = &grammar.values else {
        return true;
    };
    let term = &grammar.terms[id];
    match term.body[..] {
        [Symbol::Rule(inner)] => match term.plan.passes {
            Some(Value::Input(_)) => true,
            Some(_) => false,
            None => values.rule_types[inner].is_none(),
        },
        _ => false,
    }
}

pub(crate) struct Stacks<'a> {
    grammar: &'a Grammar,
    values: &'a Values,
    types: IdVec<UserTypeId, String>,
    methods: IdVec<MethodId, String>,
    /// The field that holds each type's stack.
    fields: IndexMap<Type, String>,
    /// The tokens whose text some term uses.
    kept: IdSet<TokenId>,
}

impl<'a> Stacks<'a> {
    pub(crate) fn new(grammar: &'a Grammar, values: &'a Values) -> Self {
        let mut types = Namespace::new(Case::Camel, &["Error"]);
        let mut methods = Namespace::new(Case::Snake, &["inserted", "skipped"]);
        let mut field_names = Namespace::new(Case::Snake, &["actions", "spans", "blank", "texts"]);
        let mut fields = IndexMap::from_iter([(Type::Text, "texts".to_owned())]);
        for (rule, kind) in
            values.rule_types.entries().filter_map(|(rule, kind)| Some((rule, kind.clone()?)))
        {
            fields.entry(kind).or_insert_with(|| field_names.name(&grammar.rules[rule].name));
        }
        let mut kept = grammar.token_set();
        for term in grammar.terms.iter() {
            let inputs: Vec<_> = term.inputs().collect();
            for index in used_inputs(term, &term.plan.calls) {
                if let Symbol::Token(token) = inputs[index] {
                    kept.insert(token);
                }
            }
        }
        Self {
            grammar,
            values,
            types: values
                .user_types
                .iter()
                .map(|&rule| types.name(&grammar.rules[rule].name))
                .collect(),
            methods: values.methods.iter().map(|method| methods.name(&method.name)).collect(),
            fields,
            kept,
        }
    }

    /// A type in Rust, where `owner` has the associated types and `text` is a token's.
    fn rust(&self, kind: &Type, owner: &str, text: &str) -> String {
        match kind {
            Type::Text => text.to_owned(),
            Type::User(id) => format!("{owner}::{}", self.types[*id]),
            Type::Option(inner) => format!("Option<{}>", self.rust(inner, owner, text)),
            Type::Vec(inner) => format!("Vec<{}>", self.rust(inner, owner, text)),
            Type::Tuple(parts) => {
                tuple(parts.iter().map(|part| self.rust(part, owner, text)).collect())
            }
        }
    }

    /// The type that an entry point gives.
    pub(crate) fn result(&self, start: RuleId, text: &str) -> String {
        self.values.rule_types[start]
            .as_ref()
            .map_or("()".to_owned(), |kind| self.rust(kind, "A", text))
    }

    pub(crate) fn take_result(&self, start: RuleId) -> String {
        self.stack(Symbol::Rule(start))
            .map_or("()".to_owned(), |field| format!("runtime::take(&mut values.{field})"))
    }

    /// The field that holds the symbol's value, if it has one.
    fn stack(&self, symbol: Symbol) -> Option<&str> {
        let kind = match symbol {
            Symbol::Token(token) if self.kept.contains(token) => &Type::Text,
            Symbol::Rule(rule) => self.values.rule_types[rule].as_ref()?,
            _ => return None,
        };
        Some(&self.fields[kind])
    }

    pub(crate) fn actions_trait(&self) -> String {
        built(|scope| {
            let doc = "What the grammar's actions do. `Text` is a token's value: `&str` from the built-in lexer, or\n\
                the payload from your own. Each method also gets the span of its term.";
            let declared = scope.new_trait("Actions").vis("pub").generic("Text").doc(doc);
            declared.attr("allow(clippy::too_many_arguments, clippy::type_complexity)");
            declared.attr("allow(clippy::ptr_arg, clippy::wrong_self_convention, dead_code)");
            declared.associated_type("Error");
            self.types.iter().for_each(|name| _ = declared.associated_type(name));
            for (id, method) in self.values.methods.entries() {
                let name = format!("@{}", self.grammar.actions[method.action].name);
                let function =
                    declared.new_fn(&self.methods[id]).doc(doc_code(&name)).arg_mut_self();
                let mut labels = Namespace::new(Case::Snake, &["span"]);
                for (label, kind) in &method.parameters {
                    let borrow = if method.borrows { "&" } else { "" };
                    function.arg(
                        labels.name(label),
                        format!("{borrow}{}", self.rust(kind, "Self", "Text")),
                    );
                }
                let result = method
                    .result
                    .as_ref()
                    .map_or("()".to_owned(), |kind| self.rust(kind, "Self", "Text"));
                function.arg("span", "Span").ret(format!("Result<{result}, Self::Error>"));
            }
            let inserted =
                declared.new_fn("inserted").doc("Recovery has made up this token.").arg_mut_self();
            inserted.arg("token", "Token").arg("span", "Span").line("let _ = (token, span);");
            let skipped = declared
                .new_fn("skipped")
                .doc("Recovery has dropped this token, or else other text.");
            skipped
                .arg_mut_self()
                .arg("token", "Option<Token>")
                .arg("span", "Span")
                .line("let _ = (token, span);");
        })
    }

    pub(crate) fn sink(&self, compiled: &Compiled) -> Vec<String> {
        let each = |line: &dyn Fn(&Type, &str) -> String| {
            self.fields.iter().map(|(kind, field)| line(kind, field)).collect::<String>()
        };
        let fields =
            each(&|kind, field| format!("    {field}: Vec<{}>,\n", self.rust(kind, "A", "Text")));
        let empty = each(&|_, field| format!("            {field}: Vec::new(),\n"));
        let mut steps = String::new();
        let (mut closes, mut calls, mut discards) = (String::new(), String::new(), String::new());
        for term in self.grammar.terms.ids().filter(|&term| !is_idle(self.grammar, term)) {
            steps +=
                &self.step(&format!("close_{term}"), term, self.closing(&self.grammar.terms[term]));
            closes += &format!("            {term} => self.close_{term}(),\n");
        }
        for (call, &(term, index)) in compiled.machine.calls.iter().enumerate() {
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
        let kept: Vec<_> = self
            .kept
            .iter()
            .map(|token| format!("token == {}", code(self.grammar, token)))
            .collect();
        let kept =
            if kept.is_empty() { "token == runtime::END".to_owned() } else { kept.join(" || ") };
        let words = [
            ("$FIELDS", fields),
            ("$EMPTY", empty),
            ("$CLOSES", closes),
            ("$CALLS", calls),
            ("$DISCARDS", discards),
            ("$KEPT", kept),
            ("$STEPS", steps),
        ];
        let text = words.iter().fold(
            include_str!("templates/values.rs.in").replace("\r\n", "\n"),
            |text, (word, value)| text.replace(word, value),
        );
        text.split("\n\n\n").map(item).collect()
    }

    /// A method of the sink.
    fn step(&self, name: &str, term: TermId, statements: Vec<String>) -> String {
        let is_long = |line: &String| {
            line.split_once(" = ").map_or(line.len(), |(_, value)| value.len()) > CALL_WIDTH
        };
        let skip = if statements.iter().any(is_long) { "    #[rustfmt::skip]\n" } else { "" };
        let body: String = statements.iter().map(|line| format!("        {line}\n")).collect();
        let comment = inert(&self.grammar.term_text(term));
        format!(
            "\n    // {comment}\n{skip}    #[inline]\n    fn {name}(&mut self) -> Result<(), A::Error> {{\n{body}        Ok(())\n    }}\n"
        )
    }

    /// Takes the values of the term's inputs, and leaves the term's own.
    fn closing(&self, term: &Term) -> Vec<String> {
        let inputs: Vec<_> = term.inputs().collect();
        let calls = &term.plan.calls[term.plan.calls.len() - term.split_ending().1.len()..];
        let binding = if calls.is_empty() { "" } else { "let span = " };
        let mut statements = vec![format!("{binding}self.spans.join({});", inputs.len())];
        let target = self.stack(Symbol::Rule(term.rule));
        let valued: Vec<_> =
            (0..inputs.len()).filter(|&index| self.stack(inputs[index]).is_some()).collect();
        if calls.is_empty()
            && matches!((&term.plan.passes, &valued[..]), (Some(Value::Input(_)), [_]))
        {
            return statements;
        }
        let used = used_inputs(term, calls);
        for (index, field) in
            valued.into_iter().rev().filter_map(|index| Some((index, self.stack(inputs[index])?)))
        {
            statements.push(match used.contains(&index) {
                true => format!("let v{index} = runtime::take(&mut self.{field});"),
                false => format!("self.{field}.pop();"),
            });
        }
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
        if let Some(field) = target {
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
        let mut statements = vec![format!("let span = self.spans.last({});", inputs.len())];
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

    fn invoke(&self, call: &Call, arguments: &[String]) -> String {
        format!("A::{}(self.actions, {})?", self.methods[call.method], arguments.join(", "))
    }
}

fn tuple(parts: Vec<String>) -> String {
    format!("({}{})", parts.join(", "), if parts.len() == 1 { "," } else { "" })
}

/// The inputs whose values the calls, or the term's own value, are made of.
fn used_inputs(term: &Term, calls: &[Call]) -> Vec<usize> {
    let mut work: Vec<_> =
        calls.iter().flat_map(|call| &call.arguments).chain(&term.plan.passes).collect();
    let mut used = Vec::new();
    while let Some(value) = work.pop() {
        match value {
            Value::Input(index) => used.push(*index),
            Value::None => {}
            Value::Some(inner) => work.push(inner),
            Value::Tuple(parts) => work.extend(parts),
            Value::List(pieces) => {
                work.extend(pieces.iter().map(|(Piece::One(it) | Piece::Many(it))| it))
            }
        }
    }
    used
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

/// The `Actions` trait, which stands before the machine, and the items that stand after it.
pub(crate) fn items(module: &super::Module) -> (Vec<String>, Vec<String>) {
    let grammar = module.compiled.grammar();
    let Some(values) = grammar.values.as_ref().filter(|_| module.features.hold("values")) else {
        return Default::default();
    };
    let stacks = Stacks::new(grammar, values);
    let mut later = entry::items(module, &stacks);
    later.extend(stacks.sink(module.compiled));
    (vec![stacks.actions_trait()], later)
}
