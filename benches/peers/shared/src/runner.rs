//! A parser of real files, ready to be checked and timed.

use std::fmt::Display;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::hint::black_box;
use std::time::{Duration, Instant};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Json,
    Lua,
    Toml,
    Python,
}

impl Language {
    pub const ALL: [Self; 4] = [Self::Json, Self::Lua, Self::Toml, Self::Python];

    /// Its word on the command line, and the folder of its files.
    pub fn name(self) -> &'static str {
        ["json", "lua", "toml", "python"][self as usize]
    }

    pub fn title(self) -> &'static str {
        ["JSON", "Lua", "TOML", "Python"][self as usize]
    }
}

/// What a parser found in a text. Parsers that give a fact of one name must give the same number.
pub type Facts = Vec<(&'static str, usize)>;

pub trait Work {
    /// `None` if the parser refuses the text.
    fn facts(&mut self, text: &str) -> Option<Facts>;

    /// How long it takes to parse each text and drop the result.
    fn time(&mut self, texts: &[&str]) -> Duration;
}

pub struct Runner {
    pub language: Language,
    pub parser: &'static str,
    /// What it makes of a text.
    pub result: &'static str,
    pub work: Box<dyn Work>,
}

/// One number for a sequence of things, from their texts.
pub fn digest(all: impl IntoIterator<Item: Display>) -> usize {
    let mut hasher = DefaultHasher::new();
    all.into_iter().for_each(|one| one.to_string().hash(&mut hasher));
    hasher.finish() as usize
}

impl Language {
    /// `run` parses a text. Only if its second argument says so does it work out the facts.
    pub fn runner(
        self,
        parser: &'static str,
        result: &'static str,
        run: impl FnMut(&str, bool) -> Option<Facts> + 'static,
    ) -> Runner {
        Runner { language: self, parser, result, work: Box::new(InProcess(Box::new(run))) }
    }

    /// A parser that pushes its actions to a vector that is used again and never has to grow.
    pub fn tracer<Action: Display + 'static>(
        self,
        parser: &'static str,
        result: &'static str,
        mut parse: impl FnMut(&str, &mut Vec<Action>) -> bool + 'static,
    ) -> Runner {
        let mut actions = Vec::new();
        self.runner(parser, result, move |text, wants_facts| {
            actions.clear();
            actions.reserve(4 * text.len() + 16);
            let accepted = parse(text, &mut actions).then_some(&actions);
            facts(accepted, wants_facts, |actions| vec![("actions", digest(*actions))])
        })
    }
}

/// The facts of a parser's result, if they are wanted. The result is made either way.
#[inline(always)]
pub fn facts<T>(
    result: Option<T>,
    are_wanted: bool,
    of: impl FnOnce(&T) -> Facts,
) -> Option<Facts> {
    let result = black_box(result)?;
    Some(if are_wanted { of(&result) } else { Vec::new() })
}

/// One function both checks and is timed, so that they cannot differ.
struct InProcess(Box<Run>);

type Run = dyn FnMut(&str, bool) -> Option<Facts>;

impl Work for InProcess {
    fn facts(&mut self, text: &str) -> Option<Facts> {
        (self.0)(text, true)
    }

    fn time(&mut self, texts: &[&str]) -> Duration {
        let start = Instant::now();
        for text in texts {
            assert!((self.0)(text, false).is_some(), "a parser refused a text that it took before");
        }
        start.elapsed()
    }
}
