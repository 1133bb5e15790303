//! The sink that builds a typed tree: for each term, a few calls on `runtime::Arena`.

use super::schema::Schema;
use crate::emit::Module;
use crate::emit::rust::text::inert;
use crate::emit::values::{Starts, sink_words, token_test};
use crate::grammar::values::{Piece, Value};
use crate::grammar::{Grammar, Symbol, TermId, TokenId};
use crate::support::id::IdSet;

pub(super) fn items(module: &Module, schema: &Schema) -> Vec<String> {
    let grammar = module.compiled.grammar();
    let nodes = schema.recipes.entries().filter_map(|(term, it)| Some((term, it.node.as_ref()?)));
    let starts = Starts::new(grammar, nodes.map(|(term, node)| (term, node.first..usize::MAX)));
    let writer = Writer { grammar, schema, starts, texts: kept_texts(grammar, schema) };

    let closes: String = grammar.terms.ids().filter_map(|term| writer.arm(term)).collect();
    let valued = grammar.rules.ids().filter(|&rule| schema.rule_types[rule].is_some());
    let valued: Vec<_> = valued.map(|rule| rule.to_string()).collect();
    let words = [
        ("$KEEPS_TEXT", token_test(grammar, |token| writer.texts.contains(token))),
        ("$VALUED", valued.join(", ")),
        ("$CLOSES", closes),
    ];
    let shared = sink_words(grammar, &writer.starts);
    let words: Vec<_> =
        shared.iter().chain(&words).map(|(word, value)| (*word, value.as_str())).collect();
    module.fill(include_str!("templates/sink.rs.in"), &words)
}

/// The inputs that a term's value is made of.
fn used_inputs(schema: &Schema, term: TermId) -> Vec<usize> {
    let recipe = &schema.recipes[term];
    let values = recipe.node.iter().flat_map(|node| &node.fields).chain(&recipe.value);
    values.flat_map(Value::inputs).collect()
}

/// The tokens whose text some term uses.
fn kept_texts(grammar: &Grammar, schema: &Schema) -> IdSet<TokenId> {
    let mut kept = grammar.token_set();
    for (id, term) in grammar.terms.entries() {
        let inputs: Vec<_> = term.inputs().collect();
        for index in used_inputs(schema, id) {
            if let Some(&Symbol::Token(token)) = inputs.get(index) {
                kept.insert(token);
            }
        }
    }
    kept
}

struct Writer<'a> {
    grammar: &'a Grammar,
    schema: &'a Schema,
    starts: Starts,
    texts: IdSet<TokenId>,
}

impl Writer<'_> {
    /// The arm of `close` for a term, unless it has nothing to do.
    fn arm(&self, id: TermId) -> Option<String> {
        let (term, recipe) = (&self.grammar.terms[id], &self.schema.recipes[id]);
        let has_value = |&(_, symbol): &(usize, Symbol)| match symbol {
            Symbol::Token(token) => self.texts.contains(token),
            Symbol::Rule(rule) => self.schema.rule_types[rule].is_some(),
            Symbol::Action(_) => false,
        };
        let valued: Vec<_> = term.inputs().enumerate().filter(has_value).map(|it| it.0).collect();

        let mut statements = Vec::new();
        let stays = matches!(recipe.value, Some(Value::Input(index)) if valued == [index]);
        if !stays && !valued.is_empty() {
            let used = used_inputs(self.schema, id);
            let name = |index| if used.contains(index) { format!("v{index}") } else { "_".into() };
            let names: Vec<_> = valued.iter().map(name).collect();
            statements.push(format!("let [{}] = arena.take();", names.join(", ")));
        }

        if let Some(node) = &recipe.node {
            let mut words = vec![node.variant.to_string(), "start".into(), "end".into()];
            words.extend(node.fields.iter().map(|field| evaluate(field, &mut statements)));
            let (count, index) = (self.starts.count(term.inputs().skip(node.first)), term.inputs());
            statements.push(format!("let [start, end] = arena.span({count});"));
            statements.push(format!(
                "let v{} = arena.tuple([{}]);",
                index.count(),
                words.join(", ")
            ));
        }
        if let Some(value) = recipe.value.as_ref().filter(|_| !stays) {
            let value = evaluate(value, &mut statements);
            statements.push(format!("arena.give({value});"));
        }
        statements.extend(self.starts.closing(term).map(|call| format!("arena.spans.{call};")));

        let body: String = statements.iter().map(|it| format!("                {it}\n")).collect();
        let comment = inert(&self.grammar.term_text(id));
        (!body.is_empty()).then(|| {
            format!("            // {comment}\n            {id} => {{\n{body}            }}\n")
        })
    }
}

/// A name for the value, after the statements that make it.
fn evaluate(value: &Value, statements: &mut Vec<String>) -> String {
    const NOTHING: &str = "runtime::NO_ITEMS";
    let bind = |call: String, statements: &mut Vec<String>| {
        let name = format!("w{}", statements.len());
        statements.push(format!("let {name} = arena.{call};"));
        name
    };

    match value {
        Value::Input(index) => format!("v{index}"),
        Value::None => NOTHING.to_owned(),
        Value::Some(inner) => bind(format!("only({})", evaluate(inner, statements)), statements),
        Value::Tuple(parts) => {
            let parts: Vec<_> = parts.iter().map(|part| evaluate(part, statements)).collect();
            bind(format!("tuple([{}])", parts.join(", ")), statements)
        }
        Value::List(pieces) => {
            let mut list = None;
            for piece in pieces {
                let next = match piece {
                    Piece::One(item) => {
                        bind(format!("only({})", evaluate(item, statements)), statements)
                    }
                    Piece::Many(items) => evaluate(items, statements),
                };
                list = Some(match list {
                    Some(earlier) => bind(format!("concatenate({earlier}, {next})"), statements),
                    None => next,
                });
            }
            list.unwrap_or_else(|| NOTHING.to_owned())
        }
    }
}
