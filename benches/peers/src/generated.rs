//! Times the generated parsers on sentences that `qg generate` makes.

use crate::inputs::Inputs;
use crate::markdown::{figure, table};
use crate::options::{Options, YACC};
use crate::yacc::Yacc;
use shared::common::contestant::{Contestant, assert_agreement};
use shared::common::sentences::Shape;
use shared::common::workload::Workload;
use shared::{Entry, Mode, Peer};

/// How often each parser is timed on an input.
const TURNS: usize = 25;
/// Too many for a branch predictor to learn.
const TOKENS: usize = 500_000;

type Field = Vec<(Peer, Box<dyn Contestant>)>;

pub fn run(options: &Options, yacc: Option<&Yacc>) -> String {
    let mut entries = ours::entries();
    entries.extend(rivals::entries());
    entries.retain(|entry| options.wants_entry(entry));
    let modes = Mode::ALL.into_iter().filter(|&mode| options.wants_mode(mode));
    modes.map(|mode| section(options, &entries, mode, yacc)).collect()
}

fn section(options: &Options, entries: &[Entry], mode: Mode, yacc: Option<&Yacc>) -> String {
    let shapes = Shape::ALL.into_iter().filter(|shape| options.wants(shape.name()));
    let mut rows = Vec::new();
    for workload in Workload::ALL.into_iter().filter(|it| options.wants(it.name())) {
        let entries = entries.iter().filter(|it| (it.workload, it.mode) == (workload, mode));
        for shape in shapes.clone() {
            let inputs = Inputs::new(workload, mode.form(), shape, TOKENS);
            let field =
                entries.clone().map(|entry| (entry.peer, (entry.prepare)(&inputs.sentences)));
            rows.push(race(workload.name(), shape, inputs.tokens, field.collect()));
        }
    }
    if let Some(yacc) = yacc.filter(|_| mode == Mode::Tokens && options.wants(YACC)) {
        for shape in shapes {
            let inputs = Inputs::names(&yacc.imported, shape, TOKENS);
            rows.push(race(&yacc.name, shape, inputs.tokens, yacc.field(&inputs.sentences)));
        }
    }

    let header = [&["Grammar", "Input"][..], &Peer::ALL.map(Peer::name)].concat();
    let title = format!("### Generated {}, in nanoseconds per token", mode.name());
    format!("{title}\n\n{}", table(&header, 2, &rows))
}

/// A row of the table: each peer's best time.
fn race(name: &str, shape: Shape, tokens: usize, field: Field) -> Vec<String> {
    eprintln!("{name}, {}: {tokens} tokens", shape.name());
    let mut field: Vec<_> = field.into_iter().map(|(peer, it)| (peer.name(), it)).collect();
    assert_agreement(&mut field);

    // Taking turns lets a spell of other work fall on all alike.
    let mut best = vec![f64::INFINITY; field.len()];
    for _ in 0..TURNS {
        for (best, (_, contestant)) in best.iter_mut().zip(&mut field) {
            *best = best.min(contestant.time(1).as_nanos() as f64 / tokens as f64);
        }
    }

    let time = |peer: Peer| field.iter().position(|it| it.0 == peer.name()).map(|it| best[it]);
    let labels = [name, shape.name()].map(str::to_owned);
    labels.into_iter().chain(Peer::ALL.map(time).map(figure)).collect()
}
