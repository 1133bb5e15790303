//! What a module needs, which decides the support code that it carries.

use super::api::brief;
use super::flow::Form;
use super::scan::Readers;
use super::{Options, Part};
use crate::compile::Compiled;
use crate::grammar::{Closer, Pattern, Spelling};
use crate::machine::Test;
use crate::machine::encode::is_aware;

/// Each feature by the name that `only with` comments use, and whether it is on.
pub(crate) struct Features(Vec<(&'static str, bool)>);

impl Features {
    pub(crate) fn new(compiled: &Compiled, options: &Options, readers: &Readers) -> Self {
        let grammar = compiled.grammar();
        let text = !options.without_lexer;
        let any_pattern = |test: fn(&Pattern) -> bool| text && grammar.patterns.iter().any(test);
        let any_test =
            |test: fn(Test) -> bool| compiled.machine.states.iter().any(|it| test(it.test));

        let has_names = grammar.tokens.iter().any(|token| token.display.is_some())
            || grammar.rules.iter().any(|rule| rule.display.is_some());

        let mut features = vec![
            ("values", options.has(Part::Values) && grammar.values.is_some()),
            ("tree", options.has(Part::Tree)),
            ("recovery", options.has(Part::Recovery)),
            ("logos", options.has(Part::Logos)),
            ("ast", options.has(Part::Ast)),
            ("push", options.has(Part::Push)),
            ("text", text),
            ("simd", text && options.simd),
            ("trials", any_test(|test| matches!(test, Test::Trial(_)))),
            ("forks", any_test(|test| test == Test::Fork)),
            ("contextual", text && grammar.tokens.iter().any(|token| token.is_contextual)),
            ("tight", text && grammar.rules.iter().any(|rule| rule.is_tight)),
            ("until", any_pattern(|it| matches!(it.closer, Some(Closer::Until(_))))),
            ("nested", any_pattern(|it| matches!(it.closer, Some(Closer::Nested(_))))),
            ("follower", any_pattern(|it| it.follower.is_some())),
            ("indent", text && grammar.indent.is_some()),
            ("hooks", text && grammar.tokens.iter().any(|it| it.spelling == Spelling::Hook)),
            ("bytes", grammar.is_bytes),
            ("end", grammar.end_token().is_some()),
            ("error_token", grammar.error_token().is_some()),
            ("repairs", options.has(Part::Recovery) && grammar.error_token().is_none()),
            ("aware", text && is_aware(grammar)),
            ("names", has_names),
            // For code that only `qg` itself runs.
            ("qg", false),
        ];
        features.extend(compiled.lexicon.features().map(|(name, is_on)| (name, text && is_on)));
        features.extend(readers.features().map(|(name, is_on)| (name, text && is_on)));
        Self(features)
    }

    /// Adds the features that depend on the form of the machine.
    pub(crate) fn settle(&mut self, compiled: &Compiled, form: Form) {
        let runs_from_tables = form == Form::Tables;
        let interprets = runs_from_tables || self.hold("recovery|push|forks");
        let is_brief = !interprets
            && self.hold("text !values !tree !ast !trials !end !forms !bytes !names !error_token")
            && brief::suits(compiled);
        let is_unmarked = !is_brief
            && !runs_from_tables
            && self.hold("small !aware !trials !forks !end !hooks !indent");

        self.0.extend([("tables", runs_from_tables), ("brief", is_brief)]);
        self.0.extend([("unmarked", is_unmarked), ("events", interprets || is_unmarked)]);
        self.0.push(("long", form == Form::LongFunction));
        self.0.push(("cuts", !is_brief || brief::can_be_cut(compiled.grammar())));
    }

    /// Whether every word of `condition` holds. A word is `a`, `!a`, or choices such as `a|b`.
    pub(crate) fn hold(&self, condition: &str) -> bool {
        condition.split_whitespace().all(|word| word.split('|').any(|name| self.is_on(name)))
    }

    fn is_on(&self, name: &str) -> bool {
        if let Some(name) = name.strip_prefix('!') {
            return !self.is_on(name);
        }
        let found = self.0.iter().find(|feature| feature.0 == name);
        debug_assert!(found.is_some(), "there is no feature `{name}`");
        found.is_none_or(|feature| feature.1)
    }
}
