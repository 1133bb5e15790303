//! Typed values: the `Actions` trait, and the sink that keeps a stack for each type.

mod entry;
mod lists;
mod sink;
mod starts;

pub(crate) use starts::Starts;

use std::ops::Range;

use crate::emit::Module;
use crate::emit::rust::names::{Case, Namespace};
use crate::emit::rust::text::{WIDTH, doc_code};
use crate::grammar::values::{Call, MethodId, Type, UserTypeId, Value, Values};
use crate::grammar::{Grammar, RuleId, Symbol, Term, TermId, TokenId};
use crate::machine::encode::code;
use crate::support::id::{IdSet, IdVec, IndexMap, IndexSet};

/// With more terms, a sink's code for all of them is too much to copy wherever a term is looked up.
const MAX_INLINED_TERMS: usize = 32;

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
    /// The types of list whose stack holds only counts.
    flat: IndexSet<Type>,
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

        let mut stacks = Self {
            grammar,
            values,
            types: values
                .user_types
                .iter()
                .map(|&rule| types.name(&grammar.rules[rule].name))
                .collect(),
            methods: values.methods.iter().map(|method| methods.name(&method.name)).collect(),
            fields,
            flat: IndexSet::default(),
            kept,
            starts: Starts::new(grammar, spans_of_actions(grammar)),
        };

        stacks.flat = stacks.flat_lists();
        for list in &stacks.flat {
            if let Type::Vec(element) = list {
                let name = format!("{}_items", stacks.fields[list]);
                stacks.fields.entry((**element).clone()).or_insert_with(|| field_names.name(&name));
            }
        }
        stacks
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
        self.values.rule_types[start].as_ref().map_or("()".into(), |kind| self.take(kind, "values"))
    }

    /// The type of the symbol's value, if it has one on a stack.
    fn value_type(&self, symbol: Symbol) -> Option<&Type> {
        match symbol {
            Symbol::Token(token) if self.kept.contains(token) => Some(&Type::Text),
            Symbol::Rule(rule) => self.values.rule_types[rule].as_ref(),
            _ => None,
        }
    }

    /// The field that holds values of a type; for a flat list, its elements.
    fn home(&self, kind: &Type) -> &str {
        match kind {
            Type::Vec(element) if self.flat.contains(kind) => &self.fields[&**element],
            _ => &self.fields[kind],
        }
    }

    /// An expression that takes the topmost value of a type from the sink `owner`.
    fn take(&self, kind: &Type, owner: &str) -> String {
        let (field, home) = (&self.fields[kind], self.home(kind));
        match self.flat.contains(kind) {
            true => format!("runtime::take_list(&mut {owner}.{field}, &mut {owner}.{home})"),
            false => format!("runtime::take(&mut {owner}.{field})"),
        }
    }

    fn actions_trait(&self, module: &Module) -> Vec<String> {
        let types: String = (self.types.iter().zip(self.values.user_types.iter()))
            .map(|(name, &rule)| (name, doc_code(&self.grammar.rules[rule].written)))
            .map(|(name, rule)| format!("    /// The value of {rule}.\n    type {name};\n"))
            .collect();
        let methods: String = self.values.methods.ids().map(|id| self.declaration(id)).collect();
        module.fill(include_str!("templates/actions.rs.in"), &[("$ITEMS", &(types + &methods))])
    }

    /// A method of the trait.
    fn declaration(&self, id: MethodId) -> String {
        let method = &self.values.methods[id];
        let rust = |kind| self.rust(kind, "Self", "Text");
        let borrow = if method.borrows { "&" } else { "" };
        let mut labels = Namespace::new(Case::Snake, &["span"]);
        let mut parameters = vec!["&mut self".to_owned()];
        for (label, kind) in &method.parameters {
            parameters.push(format!("{}: {borrow}{}", labels.name(label), rust(kind)));
        }
        parameters.push("span: Span".to_owned());

        let result = method.result.as_ref().map_or("()".to_owned(), rust);
        let signature = |parameters: String| {
            format!("    fn {}({parameters}) -> Result<{result}, Self::Error>;", self.methods[id])
        };
        let mut line = signature(parameters.join(", "));
        if line.len() > WIDTH {
            line = signature(format!("\n        {},\n    ", parameters.join(",\n        ")));
        }
        let doc = doc_code(&format!("@{}", self.grammar.actions[method.action].name));
        format!("\n    /// {doc}\n{line}\n")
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

/// The words that the templates of the sinks share.
pub(crate) fn sink_words(grammar: &Grammar, starts: &Starts) -> [(&'static str, String); 4] {
    let is = |token: Option<TokenId>| {
        token.map_or("false".to_owned(), |token| format!("token == {}", code(grammar, token)))
    };
    let inlining = match grammar.terms.len() {
        0..=MAX_INLINED_TERMS => "cfg_attr(not(debug_assertions), inline(always))",
        _ => "inline(never)",
    };
    [
        ("$ANY_INLINING", inlining.to_owned()),
        ("$IS_DEDENT", is(grammar.indent.as_ref().map(|indent| indent.dedent))),
        ("$IS_ERROR", is(grammar.error_token())),
        ("$KEEPS_START", token_test(grammar, |token| starts.keeps(token))),
    ]
}

/// The `Actions` trait, which stands before the machine, and the items that stand after it.
pub(crate) fn items(module: &Module) -> (Vec<String>, Vec<String>) {
    let grammar = module.compiled.grammar();
    let Some(values) = grammar.values.as_ref().filter(|_| module.features.hold("values")) else {
        return Default::default();
    };
    let stacks = Stacks::new(grammar, values);
    let mut later = entry::items(module, &stacks);
    later.extend(stacks.sink(module));
    (stacks.actions_trait(module), later)
}
