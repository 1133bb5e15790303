//! The tables of speed, and their place in the docs.

use crate::markdown::{Bound, Targets, figure, table};
use crate::speed::Race;
use crate::{chart, checkout, read, write};
use shared::common::output_of;
use shared::{Mode, Peer};
use std::process::Command;

/// How many times as fast as the fastest of some peers qg is.
fn lead(race: &Race, among: impl Fn(Peer) -> bool) -> Option<f64> {
    Some(race.fastest(among)? / race.time(Peer::Qg)?)
}

fn over_bison(race: &Race) -> Option<f64> {
    lead(race, |peer| peer == Peer::Bison)
}

fn over_generated(race: &Race) -> Option<f64> {
    lead(race, Peer::is_generated)
}

fn of_hand_written(race: &Race) -> Option<f64> {
    lead(race, |peer| matches!(peer, Peer::Hand | Peer::SerdeJson)).map(f64::recip)
}

fn geometric_mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let logarithms: Vec<_> = values.map(f64::ln).collect();
    let sum = logarithms.iter().copied().reduce(|sum, next| sum + next)?;
    Some((sum / logarithms.len() as f64).exp())
}

pub fn speed(races: &[Race]) -> String {
    let ratios = |mode, ratio: fn(&Race) -> Option<f64>| {
        races.iter().filter(move |race| race.mode == mode && race.is_built_in()).filter_map(ratio)
    };
    let of_yacc = || {
        let races = races.iter().filter(|race| !race.is_built_in());
        races.filter_map(over_bison)
    };
    let mut targets = Targets::default();
    targets.add(
        "Parsing alone: Bison's time ÷ qg's, geometric mean of the examples",
        Bound::AtLeast(3.0),
        geometric_mean(ratios(Mode::Tokens, over_bison)),
    );
    targets.add(
        "The same, with the yacc file",
        Bound::AtLeast(3.0),
        geometric_mean(ratios(Mode::Tokens, over_bison).chain(of_yacc()))
            .filter(|_| of_yacc().count() > 0),
    );
    targets.add(
        "The yacc file: Bison's time ÷ qg's, worst row",
        Bound::AtLeast(1.0),
        of_yacc().reduce(f64::min),
    );
    targets.add(
        "Parsing alone: the fastest generated peer's time ÷ qg's, worst example",
        Bound::AtLeast(2.0),
        ratios(Mode::Tokens, over_generated).reduce(f64::min),
    );
    targets.add(
        "Parsing alone: qg's time ÷ hand-written Rust's, worst row",
        Bound::AtMost(1.1),
        ratios(Mode::Tokens, of_hand_written).reduce(f64::max),
    );
    targets.add(
        "From text: the fastest generated peer's time ÷ qg's, worst row",
        Bound::AtLeast(1.5),
        ratios(Mode::Text, over_generated).reduce(f64::min),
    );
    targets.add(
        "JSON to a value: qg's time ÷ serde_json's, worst row",
        Bound::AtMost(1.2),
        ratios(Mode::Tree, of_hand_written).reduce(f64::max),
    );
    let tables = Mode::ALL.map(|mode| mode_table(races, mode));
    format!("### Speed\n\n{}{}", targets.table(), tables.concat())
}

fn mode_table(races: &[Race], mode: Mode) -> String {
    let races: Vec<_> = races.iter().filter(|race| race.mode == mode).collect();
    if races.is_empty() {
        return String::new();
    }
    let mut peers = Peer::ALL.to_vec();
    peers.retain(|&peer| races.iter().any(|race| race.time(peer).is_some()));
    let mut ratios = vec![
        ("bison ÷ qg", over_bison as fn(&Race) -> _),
        ("best generated ÷ qg", over_generated),
        (if mode == Mode::Tree { "qg ÷ serde-json" } else { "qg ÷ hand" }, of_hand_written),
    ];
    ratios.retain(|(_, ratio)| races.iter().any(|race| ratio(race).is_some()));

    let mut header = vec!["Workload", "Shape"];
    header.extend(peers.iter().map(|peer| peer.name()));
    header.extend(ratios.iter().map(|(name, _)| name));
    let row = |race: &&Race| {
        let mut row = vec![race.workload.clone(), race.shape.name().to_owned()];
        row.extend(peers.iter().map(|&peer| figure(race.time(peer))));
        row.extend(ratios.iter().map(|(_, ratio)| figure(ratio(race))));
        row
    };
    let title = match mode {
        Mode::Tokens => "Parsing alone",
        Mode::Text => "From text",
        Mode::Tree => "From text to a tree",
    };
    let rows: Vec<_> = races.iter().map(row).collect();
    format!("{title}, in nanoseconds per token:\n\n{}", table(&header, 2, &rows))
}

pub fn machine() -> String {
    let processor = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = processor.lines().find(|line| line.starts_with("model name"));
    let model = model.and_then(|line| line.split_once(": ")).map(|(_, model)| model);
    let mut versions = ["rustc", "cc", "bison"]
        .map(|program| output_of(Command::new(program).arg("--version")))
        .map(|version| version.lines().next().unwrap_or_default().to_owned())
        .to_vec();
    let lock = include_str!("../Cargo.lock");
    for name in ["lalrpop", "lrpar", "logos", "serde_json"] {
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

/// Puts the figures between the markers of docs/benchmarks.md, and draws the chart.
pub fn publish(figures: &str, races: &[Race]) {
    const BEGIN: &str = "<!-- begin figures -->\n";
    const END: &str = "<!-- end figures -->";
    let path = checkout("docs/benchmarks.md");
    let page = read(&path);
    let (before, rest) = page.split_once(BEGIN).expect("a marker before the figures");
    let (_, after) = rest.split_once(END).expect("a marker after the figures");
    let chart = chart::draw(races).expect("a chart");
    write(&checkout("docs/benchmarks.svg"), &chart);
    let picture = "![Nanoseconds per token for each parser, on random programs](benchmarks.svg)";
    write(&path, &format!("{before}{BEGIN}\n{picture}\n\n{figures}{END}{after}"));
}
