//! `qg run --engine`

use super::input::Reader;
use super::steps::Steps;
use crate::cli::files::Source;
use crate::cli::{Outcome, Output};
use crate::tools::textbook::{Engine, Failure};

pub(super) fn run(
    source: &Source,
    reader: &Reader,
    engine: &Engine,
    shows_steps: bool,
    output: &mut Output,
) -> Outcome {
    reader.parse_tokens(output, |tokens, output| {
        let parsed = if shows_steps {
            reader.write_heading(output)?;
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
            Ok(actions) => reader.write_trace(&actions, output),
            Err(Failure::Syntax(index)) => Ok(Err(index)),
            Err(Failure::Refused(error)) => Err(source.fail(error)),
        }
    })
}
