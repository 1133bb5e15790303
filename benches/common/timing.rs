//! Timing with criterion.

use crate::common::contestant::Contestant;
use criterion::{Criterion, SamplingMode, Throughput};

/// Each contestant's nanoseconds per token in its fastest sample, since noise only adds time.
/// There is no figure for one that criterion's filter leaves out.
pub fn sample(
    criterion: &mut Criterion,
    group: &str,
    tokens: usize,
    contestants: &mut [(&str, Box<dyn Contestant>)],
) -> Vec<Option<f64>> {
    let mut group = criterion.benchmark_group(group);
    group.sampling_mode(SamplingMode::Flat);
    group.throughput(Throughput::Elements(tokens as u64));
    let mut figures = Vec::new();
    for (name, contestant) in contestants {
        let mut samples = Vec::new();
        group.bench_function(*name, |bencher| {
            bencher.iter_custom(|rounds| {
                let time = contestant.time(rounds);
                samples.push(time.as_nanos() as f64 / rounds as f64 / tokens as f64);
                time
            });
        });
        figures.push(samples.into_iter().reduce(f64::min));
    }
    group.finish();
    figures
}
