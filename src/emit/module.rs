//! What every part of the emitter knows of the module that it writes.

use super::api::trim::{pieces, trim};
use super::features::Features;
use super::options::Options;
use super::rust::names::{Case, Names, Namespace};
use super::rust::text::doc_code;
use super::scan::Readers;
use crate::compile::Compiled;
use crate::grammar::{Grammar, RuleId, RuleKind};
use crate::support::id::IndexMap;

pub(crate) struct Module<'a> {
    pub(crate) compiled: &'a Compiled,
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
    pub(super) fn new(compiled: &'a Compiled, options: &Options) -> Self {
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

    /// The items of a template that this module needs, with each word replaced by its value. They
    /// stand as they are written, so rustfmt is told to leave them.
    pub(crate) fn fill(&self, template: &str, words: &[(&str, &str)]) -> Vec<String> {
        // A grammar of bytes takes a `str` too.
        let common = match self.features.hold("bytes") {
            true => [("$TEXT", "(impl AsRef<[u8]> + ?Sized)"), ("$AS_TEXT", ".as_ref()")],
            false => [("$TEXT", "str"), ("$AS_TEXT", "")],
        };
        let words = [words, &common].concat();

        let lines = trim(template, &|condition| self.features.hold(condition));
        let item = |lines: &[&str]| {
            let (docs, code) =
                lines.split_at(lines.iter().take_while(|it| it.starts_with("///")).count());
            let is_marked = code.contains(&SKIP)
                || code.iter().all(|it| !it.contains('$') && !it.starts_with(' ') && it.len() < 80);
            let lines = docs.iter().chain((!is_marked).then_some(&SKIP)).chain(code);
            lines.map(|line| replace(line, &words) + "\n").collect()
        };
        pieces(&lines).map(item).collect()
    }
}

const SKIP: &str = "#[rustfmt::skip]";

/// Replaces the words in one pass, so that text from a grammar is never taken for one.
fn replace(line: &str, words: &[(&str, &str)]) -> String {
    let (mut text, mut rest) = (String::new(), line);
    while let Some(at) = rest.find('$') {
        let found = words
            .iter()
            .filter(|(word, _)| rest[at..].starts_with(word))
            .rev()
            .max_by_key(|(word, _)| word.len());
        let (word, value) = found.copied().unwrap_or(("$", "$"));
        text.extend([&rest[..at], value]);
        rest = &rest[at + word.len()..];
    }
    text + rest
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
