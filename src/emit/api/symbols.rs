//! The enums of a generated module: tokens, actions, rules and entry points, and their names as text.

use std::collections::BTreeMap;

use super::logos;
use super::tables::list;
use crate::emit::lexicon::suits_logos;
use crate::emit::module::{Module, node_rules};
use crate::emit::rust::text::{doc_code, string};
use crate::grammar::{Grammar, RuleId, Spelling, TokenId};
use crate::runtime::FIRST_TOKEN;
use crate::support::id::Id;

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
    let strings = |texts: Vec<String>| list(texts.iter().map(|text| string(text)), 2);
    let word = |(word, token): (String, TokenId)| {
        format!("({}, {})", string(&word), module.names.tokens[token])
    };
    let lists = [
        ("$TOKEN_WORDS", list(words(grammar).into_iter().map(word), 2)),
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

/// Each variant is documented by what the grammar calls it, unless that would only repeat them all.
fn declare<'a>(
    scope: &'a mut codegen::Scope,
    name: &str,
    doc: &str,
    variants: &[String],
    texts: &[String],
    finish: impl Fn(usize, &mut codegen::Variant),
) -> &'a mut codegen::Enum {
    let has_docs =
        variants.iter().zip(texts).any(|(variant, text)| !variant.eq_ignore_ascii_case(text));
    let declared = scope.new_enum(name).vis("pub").doc(doc).r#macro("#[rustfmt::skip]");
    declared
        .allow("dead_code, missing_docs, clippy::enum_variant_names, clippy::upper_case_acronyms");
    declared.derive("Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord");

    for (index, (variant, text)) in variants.iter().zip(texts).enumerate() {
        let variant = declared.new_variant(variant);
        if has_docs {
            variant.doc(doc_code(text));
        }
        finish(index, variant);
    }
    declared
}

fn plain(name: &str, doc: &str, variants: &[String], texts: &[String]) -> String {
    let mut scope = codegen::Scope::new();
    declare(&mut scope, name, doc, variants, texts, |_, _| ());
    scope.to_string() + "\n"
}

fn tokens(module: &Module) -> String {
    let grammar = module.compiled.grammar();
    let has_logos = module.features.hold("logos") && suits_logos(grammar);
    let attributes = if has_logos { logos::attributes(grammar) } else { Vec::new() };
    let attributes_of =
        |token| attributes.iter().filter(move |it| it.0 == token).map(|it| it.1.as_str());

    let mut scope = codegen::Scope::new();
    let variants: Vec<_> =
        grammar.input_tokens().map(|token| module.names.tokens[token].clone()).collect();
    let declared = declare(
        &mut scope,
        "Token",
        "A token of the grammar.",
        &variants,
        &token_texts(grammar),
        |index, variant| {
            attributes_of(Some(TokenId::new(index)))
                .for_each(|attribute| _ = variant.annotation(attribute));
            // A token is then its own number in the machine.
            if index == 0 {
                variant.discriminant(FIRST_TOKEN);
            }
        },
    );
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
