//! `qg generate`

use std::io::Write;

use clap::ValueHint;

use super::files::{Input, Source};
use super::start::Start;
use super::{Outcome, Output};
use crate::grammar::{Grammar, TokenId};
use crate::support::diagnostic::Diagnostic;
use crate::tools::input::Words;
use crate::tools::sample::{self, MachineJudge, Sampler, Speller};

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
        let grammar = source.grammar()?;
        let start = self.start.index(&grammar)?;
        let sampler = Sampler::new(&grammar, grammar.starts[start], self.seed);
        let compiled = source.compile(grammar.clone())?;
        let sampler = sampler.map_err(|error| source.fail(error))?;
        compiled.encoded.with(|tables| {
            let judge = MachineJudge::new(&grammar, tables, start);
            let speller = Speller::new(&grammar, compiled.lexicon.view(), self.seed);
            self.print(&source, &grammar, sampler, judge, speller, output)
        })
    }

    fn print(
        &self,
        source: &Source,
        grammar: &Grammar,
        mut sampler: Sampler,
        mut judge: MachineJudge,
        mut speller: Speller,
        output: &mut Output,
    ) -> Outcome {
        let mut missed = Vec::new();
        let mut make = |judge: &MachineJudge| {
            if !self.cover {
                return Ok(vec![sampler.sentence(self.size, judge)?]);
            }
            let cover = sampler.cover(judge);
            missed = cover.missed;
            Ok(cover.sentences)
        };
        let words = Words::new(grammar);
        let names = |sentence: &Vec<TokenId>| {
            let names = sentence.iter().map(|&token| words.word(grammar, token));
            Vec::from_iter(names).join(" ").into_bytes()
        };

        // A line end after binary output would be one more byte of the sentence.
        let is_bare = grammar.is_bytes && !self.tokens && !self.cover && self.count == 1;
        for _ in 0..self.count {
            let texts = match self.tokens {
                true => make(&judge).map(|sentences| sentences.iter().map(names).collect()),
                false => sample::spelt(&mut speller, &mut judge, &mut make),
            };
            for text in texts.map_err(|error| source.fail(error))? {
                output.write_all(&text)?;
                output.write_all(if is_bare { b"" } else { b"\n" })?;
            }
        }

        let warning = |&term| {
            let text = grammar.term_text(term);
            Diagnostic::warning(format!("found no accepted sentence that uses `{text}`"))
                .label(grammar.terms[term].span, "")
        };
        source.report(&missed.iter().map(warning).collect::<Vec<_>>());
        Ok(())
    }
}
