//! What was measured on, and the place of the figures in the docs.

use crate::paths::{checkout, read, write};
use shared::common::output_of;
use std::process::Command;

pub fn machine() -> String {
    let processor = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = processor.lines().find(|line| line.starts_with("model name"));
    let model = model.and_then(|line| line.split_once(": ")).map(|(_, model)| model);
    let mut versions = ["rustc", "cc", "bison", "flex", "python3"]
        .map(|program| output_of(Command::new(program).arg("--version")))
        .map(|version| version.lines().next().unwrap_or_default().to_owned())
        .to_vec();
    let lock = include_str!("../Cargo.lock");
    let crates =
        "lalrpop lrpar logos serde_json simd-json pest toml_parser tree-sitter ruff_python_parser";
    for name in crates.split(' ') {
        let entry = lock.split_once(&format!("name = \"{name}\"\nversion = \""));
        let version = entry.and_then(|(_, rest)| rest.split('"').next());
        versions.extend(version.map(|version| format!("{name} {version}")));
    }
    format!(
        "Measured on {} cores of {}, under {}, with {}.\n\n",
        std::thread::available_parallelism().map_or(1, usize::from),
        model.unwrap_or(std::env::consts::ARCH),
        std::env::consts::OS,
        versions.join(", "),
    )
}

/// Puts the figures between the markers of docs/benchmarks.md, and the chart beside it.
pub fn publish(figures: &str, chart: &str) {
    const BEGIN: &str = "<!-- begin figures -->\n";
    const END: &str = "<!-- end figures -->";
    let path = checkout("docs/benchmarks.md");
    let page = read(&path);
    let (before, rest) = page.split_once(BEGIN).expect("a marker before the figures");
    let (_, after) = rest.split_once(END).expect("a marker after the figures");
    write(&checkout("docs/benchmarks.svg"), chart);
    let picture = "![Megabytes per second for each parser, on real files](benchmarks.svg)";
    write(&path, &format!("{before}{BEGIN}\n{picture}\n\n{figures}{END}{after}"));
}
