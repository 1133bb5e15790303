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

/// The parsers that were timed on one input.
pub struct Race {
    pub workload: String,
    pub mode: Mode,
    pub shape: Shape,
    /// Nanoseconds per token.
    pub times: Vec<(Peer, f64)>,
}

impl Race {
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
        let (peers, mut field): (Vec<_>, Vec<_>) = field
            .into_iter()
            .map(|(peer, contestant)| (peer, (peer.name(), contestant)))
            .unzip();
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
    let shapes = Shape::ALL
        .into_iter()
        .filter(|shape| options.wants(shape.name()));
    let mut entries = crate::entries();
    entries.retain(|entry| options.wants_entry(entry));
    for mode in Mode::ALL {
        for workload in Workload::ALL {
            let entries = entries
                .iter()
                .filter(|entry| (entry.workload, entry.mode) == (workload, mode));
            for shape in shapes.clone().filter(|_| entries.clone().count() > 0) {
                let inputs = Inputs::new(workload, mode.form(), shape, options.tokens());
                let field = entries
                    .clone()
                    .map(|entry| (entry.peer, (entry.prepare)(&inputs.sentences)));
                race(workload.name(), mode, shape, inputs.tokens, field.collect());
            }
        }
    }
    if let Some(yacc) = yacc.filter(|_| options.wants(YACC) && options.wants(Mode::Tokens.name())) {
        for shape in shapes {
            let inputs = Inputs::names(&yacc.imported, shape, options.tokens());
            race(
                &yacc.name,
                Mode::Tokens,
                shape,
                inputs.tokens,
                yacc.field(&inputs.sentences),
            );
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
    if options.quick {
        // Taking turns lets a burst of other work fall on all alike.
        let mut best = vec![f64::INFINITY; field.len()];
        for _ in 0..5 {
            for (best, (_, contestant)) in best.iter_mut().zip(&mut *field) {
                *best = best.min(contestant.time(1).as_nanos() as f64 / tokens as f64);
            }
        }
        return best;
    }
    let mut criterion = Criterion::default()
        .output_directory(&scratch("criterion"))
        .sample_size(10)
        .nresamples(2000)
        .warm_up_time(Duration::from_millis(40))
        .measurement_time(Duration::from_millis(300));
    let times = timing::sample(&mut criterion, name, tokens, field);
    times
        .into_iter()
        .map(|time| time.expect("no filter in criterion"))
        .collect()
}
