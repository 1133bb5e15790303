//! Prints the benchmark's section on memory. It is a program of its own because it counts
//! allocations, which would slow the peers that allocate most.

use allocation_counter::measure;
use clap::Parser;
use peers::corpus;
use peers::markdown::{bytes, figure, table};
use peers::options::Options;
use shared::runner::Language;

fn main() {
    let options = Options::parse();
    let languages = Language::ALL.into_iter().filter(|it| options.wants(it.name()));
    let rows: Vec<_> = languages.map(|language| row(&options, language)).collect();
    let header =
        ["Language", "Peak heap to actions", "Tree, bytes per node", "Tree, per byte of text"];
    print!("### qg's memory on the same files\n\n{}", table(&header, 1, &rows));
}

fn row(options: &Options, language: Language) -> Vec<String> {
    let mut runners = ours::files::runners().into_iter();
    let tracer =
        runners.find(|it| (it.language, it.parser, it.result) == (language, "qg", "actions"));
    let mut tracer = tracer.expect("a parser to actions").work;

    let (mut peak, mut held, mut nodes, mut length) = (0, 0, 0, 0);
    for file in corpus::files(options, language) {
        let mut count_nodes = None;
        let heap = measure(|| count_nodes = ours::files::grow_tree(language, &file.text));
        let Some(count_nodes) = count_nodes else { continue };
        (held, nodes, length) =
            (held + heap.bytes_current, nodes + count_nodes(), length + file.text.len());

        // The first run makes room for the actions, which is not the parser's.
        tracer.time(&[&file.text]);
        peak = peak.max(measure(|| _ = tracer.time(&[&file.text])).bytes_max);
    }
    let share = |whole: usize| figure(Some(held as f64 / whole as f64));
    vec![language.title().to_owned(), bytes(peak), share(nodes), share(length)]
}
