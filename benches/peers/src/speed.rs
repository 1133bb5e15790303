//! Times every wanted parser on every wanted input.

use crate::inputs::Inputs;
use crate::options::{Options, YACC};
use crate::yacc::Yacc;
use crate::{scratch, timing};
use criterion::Criterion;
use shared::common::contestant::{Contestant, assert_agreement};
use shared::common::sentences::Shape;
use shared::common::workload::Workload;
use shared::{Mode, Peer};
use std::time::Duration;

/// How often each parser is timed on an input.
const TURNS: usize = 8;

/// The parsers that were timed on one input.
pub struct Race {
    pub workload: String,
    pub mode: Mode,
    pub shape: Shape,
    /// Nanoseconds per token.
    pub times: Vec<(Peer, f64)>,
}

impl Race {
    /// Whether its grammar is one of the examples, and not a yacc file.
    pub fn is_built_in(&self) -> bool {
        Workload::ALL.iter().any(|it| it.name() == self.workload)
    }

    pub fn time(&self, peer: Peer) -> Option<f64> {
        self.fastest(|other| other == peer)
    }

    pub fn fastest(&self, among: impl Fn(Peer) -> bool) -> Option<f64> {
        let times = self.times.iter().filter(|&&(peer, _)| among(peer));
        times.map(|&(_, time)| time).reduce(f64::min)
    }
}

pub fn run(options: &Options, yacc: Option<&Yacc>) -> Vec<Race> {
    let mut races = Vec::new();
    let mut race = |workload: &str, mode: Mode, shape: Shape, tokens, field: Vec<(Peer, _)>| {
        let name = format!("{workload}/{}/{}", mode.name(), shape.name());
        let (peers, mut field): (Vec<_>, Vec<_>) =
            field.into_iter().map(|(peer, contestant)| (peer, (peer.name(), contestant))).unzip();
        eprintln!("{name}: {tokens} tokens");
        assert_agreement(&mut field);
        let times = time(options, &name, tokens, &mut field);
        races.push(Race {
            workload: workload.to_owned(),
            mode,
            shape,
            times: peers.into_iter().zip(times).collect(),
        });
    };
    let shapes = Shape::ALL.into_iter().filter(|shape| options.wants(shape.name()));
    let mut entries = crate::entries();
    entries.retain(|entry| options.wants_entry(entry));
    for mode in Mode::ALL {
        for workload in Workload::ALL {
            let entries =
                entries.iter().filter(|entry| (entry.workload, entry.mode) == (workload, mode));
            for shape in shapes.clone().filter(|_| entries.clone().count() > 0) {
                let inputs = Inputs::new(workload, mode.form(), shape, options.tokens());
                let field =
                    entries.clone().map(|entry| (entry.peer, (entry.prepare)(&inputs.sentences)));
                race(workload.name(), mode, shape, inputs.tokens, field.collect());
            }
        }
    }
    if let Some(yacc) = yacc.filter(|_| options.wants(YACC) && options.wants(Mode::Tokens.name())) {
        for shape in shapes {
            let inputs = Inputs::names(&yacc.imported, shape, options.tokens());
            race(&yacc.name, Mode::Tokens, shape, inputs.tokens, yacc.field(&inputs.sentences));
        }
    }
    races
}

/// Each contestant's nanoseconds per token.
pub fn time(
    options: &Options,
    name: &str,
    tokens: usize,
    field: &mut [(&str, Box<dyn Contestant>)],
) -> Vec<f64> {
    // Taking turns lets a spell of other work fall on all alike.
    let mut best = vec![f64::INFINITY; field.len()];
    for _ in 0..TURNS {
        let times = match options.quick {
            true => once(tokens, field),
            false => sampled(name, tokens, field),
        };
        for (best, time) in best.iter_mut().zip(times) {
            *best = best.min(time);
        }
    }
    best
}

fn once(tokens: usize, field: &mut [(&str, Box<dyn Contestant>)]) -> Vec<f64> {
    let times = field.iter_mut().map(|(_, contestant)| contestant.time(1));
    times.map(|time| time.as_nanos() as f64 / tokens as f64).collect()
}

fn sampled(name: &str, tokens: usize, field: &mut [(&str, Box<dyn Contestant>)]) -> Vec<f64> {
    let mut criterion = Criterion::default()
        .output_directory(&scratch("criterion"))
        .sample_size(10)
        .nresamples(2000)
        .warm_up_time(Duration::from_millis(10))
        .measurement_time(Duration::from_millis(100));
    let times = timing::sample(&mut criterion, name, tokens, field);
    times.into_iter().map(|time| time.expect("no filter in criterion")).collect()
}
