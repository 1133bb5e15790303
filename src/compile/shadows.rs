//! Warns of a token that can never win the text.
//!
//! A pattern wins in a state of the automaton if it matches there, and no rival that is sure to
//! compete comes before it. An opener also takes every text that begins with it. A token that wins
//! in no state is shadowed, by all who beat it: `[0-9]+` after `[0-4][0-9]*` and `[5-9][0-9]*`.
//! This is asked once for all places, and then for each context in which the token can be taken.

use super::Compiled;
use super::contexts::{Context, contexts, later_contexts};
use crate::grammar::{Grammar, Pattern, TokenId};
use crate::lex::{Automaton, Examples, PatternId, StateId};
use crate::runtime::Fit;
use crate::support::diagnostic::{Diagnostic, MAX_ERRORS};
use crate::support::id::{HashMap, Id, IndexMap, IndexSet};

/// How many rivals or expected tokens a warning names.
const NAMED: usize = 6;

pub(crate) fn warnings(compiled: &Compiled) -> Vec<Diagnostic> {
    let grammar = compiled.grammar();
    let is_tight = grammar.rules.iter().any(|rule| rule.is_tight);
    let is_contextual = |token: TokenId| grammar.tokens[token].is_contextual;
    let always = |it: &Pattern| it.token.map_or(!is_tight, |token| !is_contextual(token));

    let mut judge = Judge::new(compiled);
    let mut warned = IndexMap::default();
    for (token, shadow) in judge.shadowed(grammar.patterns.iter().map(always).collect()) {
        warned.insert(token, warning(grammar, token, &shadow, None));
    }

    if is_tight || grammar.tokens.ids().any(is_contextual) {
        for context in contexts(compiled).into_iter().chain(later_contexts(compiled)) {
            let entrants = context.entrants(compiled);
            // A rival that must stand close loses to a token that may follow white space.
            for fit in [Fit::Adjacent, Fit::Anywhere] {
                let shadowed = judge.shadowed(entrants.iter().map(|it| it.0 >= fit).collect());
                for (token, shadow) in
                    shadowed.iter().filter(|it| context.bounds[it.0] == (fit, fit))
                {
                    let new = || warning(grammar, *token, shadow, Some(&context));
                    warned.entry(*token).or_insert_with(new);
                }
            }
        }
    }
    warned.sort_keys();
    warned.into_values().take(MAX_ERRORS).collect()
}

/// Who takes the texts of one pattern.
#[derive(Clone)]
struct Shadow {
    pattern: PatternId,
    /// Each with a text that it takes.
    rivals: IndexMap<PatternId, String>,
}

struct Judge<'a> {
    grammar: &'a Grammar,
    automaton: &'a Automaton,
    examples: Examples,
    /// The verdicts so far, by which patterns were sure to compete.
    known: HashMap<Vec<bool>, Vec<(TokenId, Shadow)>>,
}

impl<'a> Judge<'a> {
    fn new(compiled: &'a Compiled) -> Self {
        let Compiled { automaton, .. } = compiled;
        let examples = automaton.examples(|_| false);
        Self { grammar: compiled.grammar(), automaton, examples, known: HashMap::default() }
    }

    /// The tokens none of whose patterns could win against those that `compete`.
    fn shadowed(&mut self, compete: Vec<bool>) -> Vec<(TokenId, Shadow)> {
        if !self.known.contains_key(&compete) {
            self.known.insert(compete.clone(), self.decide(&compete));
        }
        self.known[&compete].clone()
    }

    fn decide(&self, compete: &[bool]) -> Vec<(TokenId, Shadow)> {
        let (automaton, patterns) = (self.automaton, &self.grammar.patterns);
        let is_opener = |it: &PatternId| patterns[it.index()].closer.is_some();
        let is_sure =
            |it: &PatternId| compete[it.index()] && patterns[it.index()].follower.is_none();
        let first = |state: StateId, of_openers: bool| {
            let mut matches = automaton.matches(state).iter().copied();
            matches.find(|it| is_sure(it) && is_opener(it) == of_openers)
        };
        let unopened = (patterns.iter().any(|pattern| pattern.closer.is_some()))
            .then(|| automaton.examples(|state| first(state, true).is_some()));
        let unopened: IndexSet<_> = unopened.as_ref().unwrap_or(&self.examples).states().collect();

        let mut winners = IndexSet::default();
        let mut losses: IndexMap<PatternId, IndexMap<PatternId, StateId>> = IndexMap::default();
        for state in self.examples.states() {
            let (opener, plain) = (first(state, true), first(state, false));
            let begun = automaton.reach(state).iter().filter(|it| !is_opener(it));
            for (&pattern, opener) in begun.zip(opener.into_iter().cycle()) {
                losses.entry(pattern).or_default().entry(opener).or_insert(state);
            }
            for &pattern in automaton.matches(state) {
                let rival = match is_opener(&pattern) {
                    true => opener.filter(|&rival| rival < pattern),
                    false if !unopened.contains(&state) => continue,
                    false => opener.or(plain.filter(|&rival| rival < pattern)),
                };
                match rival {
                    Some(it) => _ = losses.entry(pattern).or_default().entry(it).or_insert(state),
                    None => _ = winners.insert(patterns[pattern.index()].token),
                }
            }
        }

        let shadow = |(pattern, rivals): (PatternId, IndexMap<PatternId, StateId>)| {
            let token =
                patterns[pattern.index()].token.filter(|&it| !winners.contains(&Some(it)))?;
            let rivals = rivals.into_iter().map(|(rival, at)| (rival, self.examples.text(at)));
            Some((token, Shadow { pattern, rivals: rivals.take(NAMED).collect() }))
        };
        losses.into_iter().filter_map(shadow).collect()
    }
}

fn warning(
    grammar: &Grammar,
    token: TokenId,
    shadow: &Shadow,
    context: Option<&Context>,
) -> Diagnostic {
    let pattern = |id: &PatternId| &grammar.patterns[id.index()];
    let quoted = |token| format!("`{}`", grammar.token_text(token));
    let name = |rival| pattern(rival).token.map_or("a `%skip`".to_owned(), quoted);
    let rivals: IndexSet<_> = shadow.rivals.keys().map(name).collect();
    let rivals = rivals.into_iter().collect::<Vec<_>>().join(" or ");

    let place = if context.is_some() { " in one context" } else { "" };
    let message = format!("{} can never match{place}: {rivals} always wins", quoted(token));
    let mut warning =
        Diagnostic::warning(message).label(pattern(&shadow.pattern).span, "this is shadowed");
    for (rival, text) in &shadow.rivals {
        let more = if pattern(rival).closer.is_some() { " and what follows" } else { "" };
        warning = warning.label(pattern(rival).span, format!("this takes `{text}`{more}"));
    }

    if let Some(context) = context {
        let mut expected: Vec<_> = context.lexemes().take(NAMED + 1).map(quoted).collect();
        expected.iter_mut().skip(NAMED).for_each(|last| *last = "…".to_owned());
        warning = warning.note(format!("that is where the parser expects {}", expected.join(", ")));
    }
    let is_opener = shadow.rivals.keys().any(|rival| pattern(rival).closer.is_some());
    warning.note(match (is_opener, context) {
        (true, _) => "an opener beats every other token; a longer opener beats a shorter",
        (false, Some(_)) => {
            "of two matches of one length, a literal wins, then the earlier pattern"
        }
        (false, None) => {
            "of two matches of one length, a literal wins, then the earlier pattern; \
             declare this one first, or make the other `%contextual`"
        }
    })
}

#[cfg(test)]
mod tests {
    use crate::compile::compile;

    fn warnings(grammar: &str) -> Vec<String> {
        let (compiled, diagnostics) = compile(grammar);
        assert!(compiled.is_some(), "{diagnostics:?}");
        diagnostics.into_iter().map(|diagnostic| diagnostic.message).collect()
    }

    #[test]
    fn a_shadow_may_be_a_skip_a_token_several_tokens_or_an_opener() {
        let cases = [
            ("%skip /#.*/ %token T /##.*/ s -> T", "a `%skip`"),
            ("%token A /[a-z0-9]+/ %token T /[0-9]+/ s -> A T", "`A`"),
            ("%token A /[ab]/ %token B /[cd]/ %token T /[a-d]/ s -> A B T", "`A` or `B`"),
            ("%token A /a/ %until /;/ %token T /ab+/ s -> A T", "`A`"),
        ];
        for (grammar, rivals) in cases {
            assert_eq!(warnings(grammar), [format!("`T` can never match: {rivals} always wins")]);
        }
    }

    #[test]
    fn one_winning_text_is_enough() {
        for grammar in [
            "%token A /[a-z]{1,9}/ %token T /[a-z]+/ s -> A T",
            "%token A /[a-z]+/ %before \"(\" %token T /[a-z]+/ s -> A T",
            "%contextual %token A /[a-z0-9]+/ %token T /[0-9]+/ s -> A T",
        ] {
            assert_eq!(warnings(grammar), [""; 0], "{grammar}");
        }
    }

    #[test]
    fn a_contextual_token_is_judged_where_it_competes() {
        // In the second, what follows an `x` depends on the stack.
        for rules in ["s -> T (A | T)", r#"s -> "+" x (A | T) | "-" x T  x -> "." | "(" x ")""#] {
            let grammar = format!("%contextual %token A /[a-z0-9]+/ %token T /[0-9]+/ {rules}");
            assert_eq!(warnings(&grammar), ["`T` can never match in one context: `A` always wins"]);
        }
    }
}
