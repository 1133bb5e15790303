//! `qg generate`

use std::io::Write;

use clap::ValueHint;

use super::files::Input;
use super::start::Start;
use super::{Outcome, Output};
use crate::grammar::TokenId;
use crate::support::diagnostic::Diagnostic;
use crate::tools::input::{Lexer, Scanner, Words};
use crate::tools::interpret::{self, Settings};
use crate::tools::sample::{Sampler, Speller};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The .qg grammar
    #[arg(value_hint = ValueHint::FilePath)]
    grammar: Input,
    /// Aim for this many tokens in a sentence
    #[arg(long, value_name = "N", default_value_t = 20)]
    size: usize,
    /// How many sentences to print
    #[arg(long, value_name = "N", default_value_t = 1)]
    count: usize,
    /// The same seed gives the same sentences
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Print a small set of sentences that uses every term
    #[arg(long, conflicts_with_all = ["size", "count"])]
    cover: bool,
    /// Print token names, as `qg run --tokens` reads them
    #[arg(long)]
    tokens: bool,
    #[command(flatten)]
    start: Start,
}

impl Arguments {
    pub(super) fn execute(self, output: &mut Output) -> Outcome {
        let source = self.grammar.read()?;
        let fail = |error| source.fail(error);
        let grammar = &source.grammar()?;
        let start = self.start.index(grammar)?;
        let compiled = source.compile(grammar.clone())?;
        let settings = Settings { start, ..Settings::DEFAULT };
        let accept = |tokens: &[TokenId]| {
            let tokens = tokens.iter().copied().map(Some);
            let parsed =
                compiled.encoded.with(|tables| interpret::trace(tables, settings, tokens, drop));
            parsed.map_err(|error| error.index())
        };

        let scanner =
            (!self.tokens).then(|| Scanner::patterns(grammar)).transpose().map_err(fail)?;
        let mut speller = scanner.as_ref().map(|scanner| {
            let lex =
                |text: &str| Lexer::of_text(scanner, text).map(|lexeme| lexeme.token).collect();
            Speller::new(grammar, self.seed, lex)
        });
        let words = Words::new(grammar);
        let mut print = |sentence: &[TokenId]| -> Outcome {
            let text = match &mut speller {
                Some(speller) => speller.spell(sentence).map_err(fail)?,
                None => sentence
                    .iter()
                    .map(|&token| words.word(grammar, token))
                    .collect::<Vec<_>>()
                    .join(" "),
            };
            Ok(writeln!(output, "{text}")?)
        };

        let mut sampler = Sampler::new(grammar, grammar.starts[start], self.seed).map_err(fail)?;
        if !self.cover {
            return (0..self.count)
                .try_for_each(|_| print(&sampler.sentence(self.size, accept).map_err(fail)?));
        }
        let cover = sampler.cover(accept);
        let warning = |&term| {
            let text = grammar.term_text(term);
            Diagnostic::warning(format!("found no accepted sentence that uses `{text}`"))
                .label(grammar.terms[term].span, "")
        };
        source.report(&cover.missed.iter().map(warning).collect::<Vec<_>>());
        cover.sentences.iter().try_for_each(|sentence| print(sentence))
    }
}
