//! `qg run --engine`

use std::io::Write;

use super::input::Reader;
use super::steps::Steps;
use crate::cli::files::Source;
use crate::cli::{Outcome, Output};
use crate::grammar::RuleId;
use crate::tools::textbook::{Engine, Failure, Method};

pub(super) fn run(
    source: &Source,
    reader: &Reader,
    start: RuleId,
    method: Method,
    shows_steps: bool,
    output: &mut Output,
) -> Outcome {
    let engine = source.accept(match Engine::new(reader.grammar, start, method) {
        Ok(engine) => (Some(engine), Vec::new()),
        Err(errors) => (None, errors),
    })?;
    reader.parse_tokens(output, |tokens, output| {
        let parsed = if shows_steps {
            let mut steps = Steps::new(["state", "input", "stack", "move", "actions"], output);
            let parsed = engine.steps(tokens, |step| {
                steps.add([step.state, step.input, step.stack, step.operation, step.actions]);
            });
            steps.finish()?;
            parsed
        } else {
            engine.run(tokens)
        };
        match parsed {
            Ok(actions) => Ok(Ok(writeln!(output, "{}", reader.trace(&actions))?)),
            Err(Failure::Syntax(index)) => Ok(Err(index)),
            Err(Failure::Refused(error)) => Err(source.fail(error)),
        }
    })
}
