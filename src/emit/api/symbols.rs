//! The enums of a generated module: tokens, actions, rules and entry points, and their names as text.

use std::collections::BTreeMap;

use super::logos;
use super::tables::list;
use crate::emit::lexicon::suits_logos;
use crate::emit::module::{Module, node_rules};
use crate::emit::rust::text::{INDENT, WIDTH, doc_code, fill, string};
use crate::grammar::{Grammar, RuleId, Spelling, TokenId};
use crate::runtime::FIRST_TOKEN;

pub(crate) fn items(module: &Module) -> Vec<String> {
    let (grammar, names) = (module.compiled.grammar(), &module.names);
    let mut items = vec![
        tokens(module),
        plain("Action", "An output symbol of the grammar.", &names.actions, &action_texts(grammar)),
    ];
    if module.features.hold("!brief") {
        let doc = "A rule of the grammar: the kind of an inner node of a tree.";
        items.push(plain("Rule", doc, &module.rules, &rule_texts(grammar, &node_rules(grammar))));
        items.push(plain(
            "Start",
            "An entry point of the grammar.",
            &names.starts,
            &rule_texts(grammar, &grammar.starts),
        ));
    }
    items
}

/// `Display` and `FromStr` for those enums.
pub(crate) fn conversions(module: &Module) -> Vec<String> {
    let grammar = module.compiled.grammar();
    let strings = |texts: Vec<String>| list(texts.iter().map(|text| string(text)), 1);
    let word = |(word, token): (String, TokenId)| {
        format!("({}, {})", string(&word), module.names.tokens[token])
    };
    let lists = [
        ("$TOKEN_WORDS", list(words(grammar).into_iter().map(word), 1)),
        ("$TOKEN_TEXTS", strings(token_texts(grammar))),
        ("$ACTION_TEXTS", strings(action_texts(grammar))),
        ("$RULE_TEXTS", strings(rule_texts(grammar, &node_rules(grammar)))),
    ];
    module.fill(
        include_str!("templates/conversions.rs.in"),
        &lists.each_ref().map(|(word, list)| (*word, list.as_str())),
    )
}

fn token_texts(grammar: &Grammar) -> Vec<String> {
    grammar.input_tokens().map(|token| grammar.token_text(token)).collect()
}

fn action_texts(grammar: &Grammar) -> Vec<String> {
    grammar.actions.iter().map(|action| action.name.clone()).collect()
}

fn rule_texts(grammar: &Grammar, rules: &[RuleId]) -> Vec<String> {
    rules.iter().map(|&rule| grammar.rules[rule].written.clone()).collect()
}

/// Declares an enum. A variant is documented by what the grammar calls it, and has its attributes.
fn declare<'a>(
    scope: &'a mut codegen::Scope,
    name: &str,
    doc: &str,
    variants: &[Variant],
) -> &'a mut codegen::Enum {
    let declared = scope.new_enum(name).vis("pub").doc(doc).r#macro("#[rustfmt::skip]");
    declared
        .allow("dead_code, missing_docs, clippy::enum_variant_names, clippy::upper_case_acronyms");
    declared.derive("Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord");

    // A token is its own number in the machine.
    let code = |(index, variant): (usize, &Variant)| match (name, index) {
        ("Token", 0) => format!("{} = {FIRST_TOKEN}", variant.name),
        _ => variant.name.to_owned(),
    };
    let is_bare = |it: &Variant| it.attributes.is_empty() && it.name.eq_ignore_ascii_case(it.text);
    if variants.iter().all(is_bare) {
        // Documentation would only repeat the names, so they can share lines.
        let lines = fill(variants.iter().enumerate().map(|it| code(it) + ","), WIDTH - INDENT);
        lines.iter().for_each(|line| _ = declared.new_variant(line.trim_end_matches(',')));
        return declared;
    }
    for (index, variant) in variants.iter().enumerate() {
        let written = declared.new_variant(code((index, variant))).doc(doc_code(variant.text));
        variant.attributes.iter().for_each(|attribute| _ = written.annotation(*attribute));
    }
    declared
}

struct Variant<'a> {
    name: &'a str,
    text: &'a str,
    attributes: Vec<&'a str>,
}

fn plain(name: &str, doc: &str, names: &[String], texts: &[String]) -> String {
    let variants =
        names.iter().zip(texts).map(|(name, text)| Variant { name, text, attributes: Vec::new() });
    let mut scope = codegen::Scope::new();
    declare(&mut scope, name, doc, &variants.collect::<Vec<_>>());
    scope.to_string() + "\n"
}

fn tokens(module: &Module) -> String {
    let grammar = module.compiled.grammar();
    let has_logos = module.features.hold("logos") && suits_logos(grammar);
    let attributes = if has_logos { logos::attributes(grammar) } else { Vec::new() };
    let attributes_of =
        |token| attributes.iter().filter(move |it| it.0 == token).map(|it| it.1.as_str());

    let (mut scope, texts) = (codegen::Scope::new(), token_texts(grammar));
    let variants = grammar.input_tokens().zip(&texts).map(|(token, text)| Variant {
        name: &module.names.tokens[token],
        text,
        attributes: attributes_of(Some(token)).collect(),
    });
    let declared =
        declare(&mut scope, "Token", "A token of the grammar.", &variants.collect::<Vec<_>>());
    if has_logos {
        // Clippy takes two `skip`s that differ only in their pattern for one.
        declared.derive("logos::Logos").allow("clippy::duplicated_attributes");
        attributes_of(None).for_each(|attribute| _ = declared.r#macro(attribute));
    }
    scope.to_string() + "\n"
}

/// A name outranks a bare literal, and that a quoted one, as with `qg run --tokens`.
fn words(grammar: &Grammar) -> BTreeMap<String, TokenId> {
    let tokens = || grammar.input_tokens().map(|token| (token, &grammar.tokens[token]));
    let literals = || {
        tokens().filter_map(|(id, token)| match &token.spelling {
            Spelling::Literal(text) => Some((text.clone(), id)),
            _ => None,
        })
    };
    let quoted = literals().flat_map(|(text, id)| {
        let escaped = text.escape_debug().to_string();
        let forms =
            [format!("'{text}'"), format!("\"{text}\""), format!("'{escaped}'"), string(&text)];
        forms.map(|form| (form, id))
    });
    let named = tokens().filter_map(|(id, token)| Some((token.name.clone()?, id)));
    quoted.chain(literals()).chain(named).collect()
}
