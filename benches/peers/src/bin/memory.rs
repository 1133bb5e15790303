//! Prints the benchmark's section on memory. It is a program of its own because it counts
//! allocations, which would slow the peers that allocate most.

use clap::Parser;
use peers::inputs::Inputs;
use peers::markdown::{Bound, Targets, bytes, figure, table};
use peers::options::Options;
use shared::common::contestant::{Contestant, Heap};
use shared::common::sentences::{Form, Shape};
use shared::common::workload::Workload;
use shared::{Mode, Peer};
use std::time::Instant;

fn main() {
    peers::with_deep_stack(|| {
        let options = Options::parse();
        print!("### Memory\n\n{}{}", heaps(&options), large_texts());
    });
}

fn measure(work: impl FnOnce()) -> Heap {
    let counts = allocation_counter::measure(work);
    Heap { allocations: counts.count_total, peak: counts.bytes_max }
}

fn heap(mut contestant: Box<dyn Contestant>) -> Heap {
    let foreign = contestant.foreign_heap();
    foreign.unwrap_or_else(|| measure(|| _ = contestant.time(1)))
}

fn heaps(options: &Options) -> String {
    let mut entries = peers::entries();
    // The allocations of Bison's parser can be seen only where it has a process to itself.
    entries.retain(|entry| (entry.peer, entry.mode) != (Peer::Bison, Mode::Text));
    entries.retain(|entry| options.wants_entry(entry));
    let mut worst = None;
    let (mut peaks, mut counts) = (Vec::new(), Vec::new());
    for mode in Mode::ALL {
        for workload in Workload::ALL {
            let entry = |peer| {
                let mut entries = entries.iter();
                entries.find(|entry| {
                    (entry.workload, entry.mode, entry.peer) == (workload, mode, peer)
                })
            };
            if entry(Peer::Qg).is_none() {
                continue;
            }
            let [random, short] = [Shape::Random, Shape::Short]
                .map(|shape| Inputs::new(workload, mode.form(), shape, options.tokens()).sentences);
            let mut peak_row = vec![workload.name().to_owned(), mode.name().to_owned()];
            let mut count_row = peak_row.clone();
            for peer in Peer::ALL {
                let heap = |sentences| entry(peer).map(|entry| heap((entry.prepare)(sentences)));
                let count = heap(&short).map(|heap| heap.allocations as f64);
                if peer == Peer::Qg && mode != Mode::Tree {
                    worst = count.into_iter().chain(worst).reduce(f64::max);
                }
                peak_row.push(heap(&random).map_or(String::new(), |heap| bytes(heap.peak)));
                count_row.push(figure(count.map(|count| count / short.len() as f64)));
            }
            peaks.push(peak_row);
            counts.push(count_row);
        }
    }
    let mut targets = Targets::default();
    let what = "qg's allocations over all the short inputs of a workload, without a tree";
    targets.add(what, Bound::AtMost(0.0), worst);
    let header = [&["Workload", "Mode"][..], &Peer::ALL.map(Peer::name)].concat();
    format!(
        "{}Peak heap on the random program, beyond the input and the sink:\n\n{}\
         Allocations per short input:\n\n{}",
        targets.table(),
        table(&header, 2, &peaks),
        table(&header, 2, &counts),
    )
}

/// qg on a JSON array that holds one random document again and again.
fn large_texts() -> String {
    let document = &Inputs::new(Workload::Json, Form::Text, Shape::Random, 50_000).sentences[0];
    let rows = [10_000_000, 100_000_000].map(|size: usize| {
        let text = format!("[{}]", vec![&**document; size.div_ceil(document.len())].join(","));
        let parse = || assert!(ours::accepts_json(&text));
        let peak = measure(parse).peak;
        let runs = (0..3).map(|_| {
            let start = Instant::now();
            parse();
            start.elapsed().as_secs_f64()
        });
        let (size, seconds) = (text.len() as f64 / 1e6, runs.fold(f64::INFINITY, f64::min));
        let mut row = [size, seconds * 1e3, size / seconds].map(Some).map(figure).to_vec();
        row.push(bytes(peak));
        row
    });
    let table = table(&["MB", "Milliseconds", "MB per second", "Peak heap"], 0, &rows);
    format!("qg on large JSON texts, with actions that are not stored:\n\n{table}")
}
