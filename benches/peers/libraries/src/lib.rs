//! Published parsers of single languages. Each does what its own manual shows first.

mod cpython;

use pest::Parser;
use pest_grammars::{json, toml};
use ruff_python_ast::token::TokenKind;
use serde::de::IgnoredAny;
use shared::runner::Language::{self, Json, Lua, Python, Toml};
use shared::runner::{Facts, Runner, facts};
use shared::value;
use toml_parser::parser::{Event, EventKind};

// The calling crate is barely optimised, so nothing that is timed may be inlined into it.
#[inline(never)]
pub fn runners() -> Vec<Runner> {
    let functions = &["function_declaration", "function_definition"];
    vec![
        Json.runner("serde_json", "nothing (`IgnoredAny`)", |text, wanted| {
            facts(serde_json::from_str::<IgnoredAny>(text).ok(), wanted, |_| Vec::new())
        }),
        Json.runner("serde_json", "`Value`", |text, wanted| {
            facts(serde_json::from_str(text).ok(), wanted, value::facts)
        }),
        simd_json(),
        Json.runner("pest", "tree", |text, wanted| {
            facts(json::JsonParser::parse(json::Rule::json, text).ok(), wanted, |pairs| {
                let members = pairs.clone().flatten().filter(|it| it.as_rule() == json::Rule::pair);
                vec![("members", members.count())]
            })
        }),
        tree_sitter(Json, tree_sitter_json::LANGUAGE.into(), "members", &["pair"]),
        tree_sitter(Lua, tree_sitter_lua::LANGUAGE.into(), "functions", functions),
        toml_events(),
        Toml.runner("pest", "tree", |text, wanted| {
            facts(toml::TomlParser::parse(toml::Rule::toml, text).ok(), wanted, |pairs| {
                let pairs = pairs.clone().flatten().filter(|it| it.as_rule() == toml::Rule::pair);
                vec![("pairs", pairs.count())]
            })
        }),
        cpython::runner(),
        Python.runner("Ruff", "typed tree", |text, wanted| {
            facts(ruff_python_parser::parse_module(text).ok(), wanted, |parsed| {
                let functions = parsed.tokens().iter().filter(|it| it.kind() == TokenKind::Def);
                vec![("functions", functions.count())]
            })
        }),
        tree_sitter(Python, tree_sitter_python::LANGUAGE.into(), "functions", &functions[1..]),
    ]
}

/// simd-json writes into its input, so it gets a copy. Its buffers are used again.
fn simd_json() -> Runner {
    let (mut copy, mut buffers) = (Vec::new(), simd_json::Buffers::default());
    Json.runner("simd-json", "tape", move |text, wanted| {
        copy.clear();
        copy.extend_from_slice(text.as_bytes());
        facts(simd_json::to_tape_with_buffers(&mut copy, &mut buffers).ok(), wanted, |tape| {
            let members = |node: &simd_json::Node| match *node {
                simd_json::Node::Object { len, .. } => len,
                _ => 0,
            };
            vec![("members", tape.0.iter().map(members).sum())]
        })
    })
}

/// Its events go into a new vector, as the `toml` crate collects them. They are not decoded, so the
/// insides of numbers, dates and strings are not checked.
fn toml_events() -> Runner {
    Toml.runner("toml_parser", "events", |text, wanted| {
        let tokens = toml_parser::Source::new(text).lex().into_vec();
        let (mut events, mut error) = (Vec::<Event>::with_capacity(tokens.len()), None);
        toml_parser::parser::parse_document(&tokens, &mut events, &mut error);
        facts(error.is_none().then_some(events), wanted, |events| {
            vec![("pairs", events.iter().filter(|it| it.kind() == EventKind::KeyValSep).count())]
        })
    })
}

/// Its one fact is the number of nodes of these kinds.
fn tree_sitter(
    language: Language,
    grammar: tree_sitter::Language,
    fact: &'static str,
    kinds: &'static [&'static str],
) -> Runner {
    let mut parser = tree_sitter::Parser::new();
    parser.set_language(&grammar).expect("a grammar of this version of tree-sitter");
    language.runner("tree-sitter", "tree", move |text, wanted| {
        let tree = parser.parse(text, None).filter(|tree| !tree.root_node().has_error());
        facts(tree, wanted, |tree| -> Facts { vec![(fact, count_nodes(tree, kinds))] })
    })
}

fn count_nodes(tree: &tree_sitter::Tree, kinds: &[&str]) -> usize {
    let (mut cursor, mut count) = (tree.walk(), 0);
    loop {
        count += usize::from(kinds.contains(&cursor.node().kind()));
        if cursor.goto_first_child() {
            continue;
        }
        while !cursor.goto_next_sibling() {
            if !cursor.goto_parent() {
                return count;
            }
        }
    }
}
