//! The enums of a generated module: tokens with their lexer, actions, rules and entry points.

use regex_syntax::hir::{Dot, Hir, HirKind};

use crate::emit::module::{Module, node_rules};
use crate::emit::rust::names::Names;
use crate::emit::rust::text::{built, doc_code, raw_string, string};
use crate::grammar::{Grammar, Matcher, Pattern, TokenId};
use crate::runtime::{FIRST_TOKEN, Tables};
use crate::support::id::IdVec;

pub(crate) fn items(module: &Module) -> Vec<String> {
    module.compiled.encoded.with(|tables| enums(module, tables))
}

fn enums(module: &Module, tables: &Tables) -> Vec<String> {
    let (grammar, names, rules) = (module.compiled.grammar(), &module.names, &module.rules);
    let lexer = module.features.hold("logos") && crate::emit::lexicon::suits_logos(grammar);
    let actions = grammar.actions.iter().map(|action| action.name.as_str());
    let starts = grammar.starts.iter().map(|&rule| grammar.rules[rule].written.as_str());
    vec![
        tokens(grammar, tables, names, lexer),
        plain("Action", "An output symbol of the grammar.", &names.actions, actions),
        plain(
            "Rule",
            "A rule of the grammar: the kind of an inner node of a [`Tree`].",
            rules,
            node_rules(grammar).into_iter().map(|rule| grammar.rules[rule].written.as_str()),
        ),
        plain("Start", "An entry point of the grammar.", &names.starts, starts),
    ]
}

fn declare<'a>(scope: &'a mut codegen::Scope, name: &str, doc: &str) -> &'a mut codegen::Enum {
    let declared = scope.new_enum(name).vis("pub").doc(doc);
    declared.allow("dead_code, clippy::enum_variant_names, clippy::upper_case_acronyms");
    declared.derive("Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord")
}

fn plain<'a>(
    name: &str,
    doc: &str,
    variants: &[String],
    texts: impl Iterator<Item = &'a str>,
) -> String {
    let text = built(|scope| {
        let declared = declare(scope, name, doc);
        variants
            .iter()
            .zip(texts)
            .for_each(|(variant, text)| _ = declared.new_variant(variant).doc(doc_code(text)));
    });
    text.replace("{\n}", "{}")
}

fn tokens(grammar: &Grammar, tables: &Tables, names: &Names, lexer: bool) -> String {
    let text = built(|scope| {
        let declared = declare(scope, "Token", "A token of the grammar.");
        let mut attributes: IdVec<TokenId, Vec<String>> =
            IdVec::filled(Vec::new(), grammar.tokens.len());
        if lexer {
            // Clippy takes two `skip`s that differ only in their pattern for one.
            declared.derive("logos::Logos").allow("clippy::duplicated_attributes");
            for (index, Pattern { token, matcher, .. }) in grammar.patterns.iter().enumerate() {
                let priority = grammar.patterns.len() - index;
                let (kind, text) = match (matcher, token) {
                    (Matcher::Exact(text), Some(_)) => ("token", string(text)),
                    (Matcher::Exact(text), None) => {
                        ("regex", raw_string(&regex_syntax::escape(text)))
                    }
                    (Matcher::Regex(regex), _) if is_greedy(regex) => {
                        ("regex", raw_string(regex) + ", allow_greedy = true")
                    }
                    (Matcher::Regex(regex), _) => ("regex", raw_string(regex)),
                };
                match token {
                    Some(token) => {
                        attributes[*token].push(format!("#[{kind}({text}, priority = {priority})]"))
                    }
                    None => {
                        _ = declared
                            .r#macro(format!("#[logos(skip({text}, priority = {priority}))]"))
                    }
                }
            }
        }
        for (index, &token) in tables.tokens.iter().enumerate() {
            let variant = declared
                .new_variant(&names.tokens[token])
                .doc(doc_code(&grammar.token_text(token)));
            attributes[token].iter().for_each(|attribute| _ = variant.annotation(attribute));
            // A token is then its own number in the machine.
            if index == 0 {
                variant.discriminant(FIRST_TOKEN);
            }
        }
    });
    text.replace("{\n}", "{}")
}

/// Whether a pattern repeats "any character" without bound, which logos wants confirmed.
fn is_greedy(regex: &str) -> bool {
    let dots = [Dot::AnyChar, Dot::AnyCharExceptLF, Dot::AnyCharExceptCRLF].map(Hir::dot);
    let Ok(whole) = regex_syntax::parse(regex) else {
        return false;
    };
    let mut work = vec![&whole];
    while let Some(part) = work.pop() {
        if matches!(part.kind(), HirKind::Repetition(it) if it.max.is_none() && dots.contains(&it.sub))
        {
            return true;
        }
        work.extend(part.kind().subs());
    }
    false
}
