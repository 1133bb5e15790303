//! Typed values: the `Actions` trait, and the sink that keeps a stack for each type.

mod entry;
mod sink;
mod starts;

pub(crate) use starts::Starts;

use std::ops::Range;

use crate::emit::rust::names::{Case, Namespace};
use crate::emit::rust::text::{built, doc_code};
use crate::grammar::values::{Call, MethodId, Type, UserTypeId, Value, Values};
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
    starts: Starts,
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
            starts: Starts::new(grammar, spans_of_actions(grammar)),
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
}

pub(crate) fn tuple(parts: Vec<String>) -> String {
    format!("({}{})", parts.join(", "), if parts.len() == 1 { "," } else { "" })
}

/// Each action gets the span of the inputs before it.
fn spans_of_actions(grammar: &Grammar) -> impl Iterator<Item = (TermId, Range<usize>)> {
    grammar.terms.entries().filter_map(|(id, term)| {
        let last = term.body.iter().rposition(|symbol| symbol.is_action())?;
        Some((id, 0..term.body[..last].iter().filter(|symbol| !symbol.is_action()).count()))
    })
}

/// The inputs whose values the calls, or the term's own value, are made of.
fn used_inputs(term: &Term, calls: &[Call]) -> Vec<usize> {
    let values = calls.iter().flat_map(|call| &call.arguments).chain(&term.plan.passes);
    values.flat_map(Value::inputs).collect()
}

/// Rust that tells whether `token`, a code, is one of the chosen tokens.
pub(crate) fn token_test(grammar: &Grammar, is_chosen: impl Fn(TokenId) -> bool) -> String {
    let chosen: Vec<_> = grammar.tokens.ids().filter(|&token| is_chosen(token)).collect();
    let codes: Vec<_> = chosen.iter().map(|&token| code(grammar, token).to_string()).collect();
    match codes.len() {
        0 => "false".to_owned(),
        count if count == grammar.tokens.len() => "true".to_owned(),
        _ => format!("matches!(token, {})", codes.join(" | ")),
    }
}

/// Rust that tells whether `token` is yacc's `error`.
pub(crate) fn error_test(grammar: &Grammar) -> String {
    grammar.error_token().map_or("false".into(), |it| format!("token == {}", code(grammar, it)))
}

/// The `Actions` trait, which stands before the machine, and the items that stand after it.
pub(crate) fn items(module: &super::Module) -> (Vec<String>, Vec<String>) {
    let grammar = module.compiled.grammar();
    let Some(values) = grammar.values.as_ref().filter(|_| module.features.hold("values")) else {
        return Default::default();
    };
    let stacks = Stacks::new(grammar, values);
    let mut later = entry::items(module, &stacks);
    later.extend(stacks.sink(module));
    (vec![stacks.actions_trait()], later)
}
