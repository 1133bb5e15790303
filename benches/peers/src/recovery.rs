//! How well each parser recovers from one wrong token.

use crate::inputs::Inputs;
use crate::markdown::{figure, table};
use crate::options::Options;
use fastrand::Rng;
use shared::Peer;
use shared::common::sentences::{Form, Shape};
use shared::common::workload::Workload;
use shared::recovery::{Recovered, Recoverer, WORKLOADS};
use std::time::Instant;

/// The number of tokens in a file.
const SIZE: usize = 500;
const FILES: usize = 600;

#[derive(Clone, Copy)]
enum Damage {
    Delete,
    Insert,
    Replace,
}

const DAMAGES: [Damage; 3] = [Damage::Delete, Damage::Insert, Damage::Replace];

pub fn run(options: &Options) -> String {
    let mut rows = Vec::new();
    for workload in WORKLOADS {
        let name = workload.name();
        if !options.wants(name) {
            continue;
        }
        eprintln!("{name}: recovering");
        let recoverers = [
            (Peer::Qg, ours::recovery::recoverer(workload)),
            (Peer::Grmtools, rivals::recoverer(workload)),
        ];
        let files = damaged_files(workload, FILES);
        for (peer, recoverer) in recoverers {
            if peer != Peer::Qg && !options.wants(peer.name()) {
                continue;
            }
            let score = Score::of(recoverer.expect("a recovering parser"), &files);
            let mut row = vec![name.into(), peer.name().into(), files.len().to_string()];
            let figures = [score.to_the_end, score.one_error, score.mean, score.worst];
            row.extend(figures.map(Some).map(figure));
            rows.push(row);
        }
    }
    let header =
        ["Workload", "Parser", "Files", "To the end, %", "One error, %", "Mean ms", "Worst ms"];
    let scores = table(&header, 2, &rows);
    format!("### Recovery from one wrong token\n\n{scores}")
}

struct Score {
    /// Percentages of the files.
    to_the_end: f64,
    one_error: f64,
    /// Milliseconds for a file.
    mean: f64,
    worst: f64,
}

impl Score {
    fn of(mut recoverer: Recoverer, files: &[String]) -> Self {
        let timed = |text: &String| {
            let start = Instant::now();
            let recovered = recoverer(text);
            assert!(recovered.errors > 0, "no error was found in {text}");
            (recovered, start.elapsed().as_secs_f64() * 1e3)
        };
        let (outcomes, times): (Vec<_>, Vec<_>) = files.iter().map(timed).unzip();
        let share = |test: fn(&&Recovered) -> bool| {
            100.0 * outcomes.iter().filter(test).count() as f64 / files.len() as f64
        };
        Self {
            to_the_end: share(|it| it.reached_end),
            one_error: share(|it| it.reached_end && it.errors == 1),
            mean: times.iter().sum::<f64>() / files.len() as f64,
            worst: times.into_iter().fold(0.0, f64::max),
        }
    }
}

/// Each kind of damage in turn. Damage that leaves a file correct is drawn again.
fn damaged_files(workload: Workload, count: usize) -> Vec<String> {
    let shape = Shape::Files { size: SIZE };
    let files = Inputs::new(workload, Form::Text, shape, count * SIZE).sentences;
    let mut parse = ours::recovery::recoverer(workload).expect("a recovering parser");
    let mut rng = Rng::with_seed(1994);
    let damaged = |(text, damage): (&String, Damage)| {
        let spans = rivals::spans(workload, text);
        loop {
            let [mut place, donor] = [(); 2].map(|()| spans[rng.usize(..spans.len())].clone());
            let token = match damage {
                Damage::Delete => "",
                Damage::Insert | Damage::Replace => &text[donor],
            };
            if matches!(damage, Damage::Insert) {
                place.end = place.start;
            }
            let damaged = format!("{} {token} {}", &text[..place.start], &text[place.end..]);
            if parse(&damaged).errors > 0 {
                return damaged;
            }
        }
    };
    let damages = DAMAGES.into_iter().cycle();
    files.iter().zip(damages).map(damaged).collect()
}
