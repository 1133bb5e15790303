//! What every part of the emitter knows of the module that it writes.

use super::api::trim::trim;
use super::features::Features;
use super::options::Options;
use super::rust::names::{Case, Names, Namespace};
use super::rust::text::{doc_code, item};
use super::scan::Readers;
use crate::compile::Compiled;
use crate::grammar::{Grammar, RuleId, RuleKind};
use crate::support::id::IndexMap;

pub(crate) struct Module<'a> {
    pub(crate) compiled: &'a Compiled,
    pub(crate) options: &'a Options,
    pub(crate) features: Features,
    pub(crate) names: Names,
    /// The variants of `Rule`, in the order of [`node_rules`].
    pub(crate) rules: Vec<String>,
    pub(crate) readers: Readers,
}

/// A start rule, as the entry points name it.
pub(crate) struct Start {
    pub(crate) rule: RuleId,
    /// Its variant of `Start`.
    pub(crate) variant: String,
    /// What follows `parse` or `build` in the names of its own functions.
    pub(crate) suffix: String,
    /// The rule, as code in a doc comment.
    pub(crate) text: String,
}

impl<'a> Module<'a> {
    pub(super) fn new(compiled: &'a Compiled, options: &'a Options) -> Self {
        let grammar = compiled.grammar();
        let names = Names::of(compiled);
        let mut namespace = Namespace::new(Case::Camel, &[]);
        let rules = node_rules(grammar)
            .into_iter()
            .map(|rule| namespace.name(&grammar.rules[rule].name))
            .collect();
        let readers = Readers::new(compiled, &names, options);
        Self {
            compiled,
            options,
            features: Features::new(compiled, options, &readers),
            names,
            rules,
            readers,
        }
    }

    pub(crate) fn starts(&self) -> Vec<Start> {
        let grammar = self.compiled.grammar();
        // These can follow `parse_` or `build_` already.
        let mut suffixes = Namespace::new(Case::Snake, &["str", "spanned"]);
        let start = |(&rule, variant): (&RuleId, &String)| {
            let name = suffixes.name(&grammar.rules[rule].name);
            suffixes.name(&format!("{name}_str"));
            Start {
                rule,
                variant: variant.clone(),
                suffix: format!("_{name}").replace("__", "_"),
                text: doc_code(&grammar.rules[rule].written),
            }
        };
        grammar.starts.iter().zip(&self.names.starts).map(start).collect()
    }

    /// The items of a template that this module needs, with each word replaced in turn. Put the
    /// words that stand for text from the grammar last.
    pub(crate) fn fill(&self, template: &str, words: &[(&str, &str)]) -> Vec<String> {
        let text = trim(template, &|condition| self.features.hold(condition)).join("\n");
        // A grammar of bytes takes a `str` too.
        let (input, as_input) = match self.features.hold("bytes") {
            true => ("(impl AsRef<[u8]> + ?Sized)", ".as_ref()"),
            false => ("str", ""),
        };
        let text = text.replace("$TEXT", input).replace("$AS_TEXT", as_input);
        let text = words.iter().fold(text, |text, (word, value)| text.replace(word, value));

        let mut items: Vec<String> = Vec::new();
        for paragraph in text.split("\n\n").filter(|paragraph| !paragraph.is_empty()) {
            match items.last_mut().filter(|_| paragraph.starts_with(' ')) {
                Some(open) => open.extend(["\n\n", paragraph]),
                None => items.push(paragraph.to_owned()),
            }
        }
        items.iter().map(|text| item(text)).collect()
    }
}

impl Start {
    /// The words of a template that name it.
    pub(crate) fn words(&self) -> [(&str, &str); 3] {
        [("$START", &self.variant), ("$SUFFIX", &self.suffix), ("$RULE", &self.text)]
    }
}

/// The rules that make nodes of a tree. The start rules come first, in order, and a copy of a rule
/// counts as its original.
pub(crate) fn node_rules(grammar: &Grammar) -> Vec<RuleId> {
    let mut nodes: IndexMap<&str, RuleId> = IndexMap::default();
    for rule in grammar.starts.iter().copied().chain(grammar.rules.ids()) {
        if grammar.rules[rule].kind == RuleKind::Named {
            nodes.entry(&grammar.rules[rule].written).or_insert(rule);
        }
    }
    nodes.into_values().collect()
}
