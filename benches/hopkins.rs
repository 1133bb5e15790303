//! The generated parser for Hopkins's grammar beside Bison's and one written by hand.

#[path = "common/hopkins_by_hand.rs"]
mod by_hand;
pub mod common;
#[rustfmt::skip]
#[path = "../generated/hopkins.rs"]
pub mod generated;
#[path = "common/timing.rs"]
mod timing;

use common::contestant::{assert_agreement, from_tokens};
use common::sentences::{Form, Shape, count_names};
use common::workload::Workload;
use common::{bison, child};
use criterion::Criterion;
use generated::{Action, Token};
use std::path::Path;
use std::process::Command;

fn main() {
    if Command::new("bison").arg("--version").output().is_err() {
        assert!(std::env::var_os("CI").is_none(), "bison is not installed");
        return eprintln!("skipped: this benchmark needs bison and cc");
    }
    let description = Workload::Hopkins.description();
    let program = Path::new(env!("CARGO_TARGET_TMPDIR")).join("bison-hopkins");
    bison::build(&description, &program);
    let qg = Path::new(env!("CARGO_BIN_EXE_qg"));
    let grammar = Path::new(env!("CARGO_MANIFEST_DIR")).join("qg-examples/hopkins.qg");

    let mut criterion = Criterion::default().sample_size(30).configure_from_args();
    let mut ratios = String::new();
    for shape in [Shape::Random, Shape::Repeated] {
        let sentences = shape.generate(qg, &grammar, Form::TokenNames, 1_000_000);
        let generated = from_tokens(&sentences, |tokens: &[Token], sink: &mut Vec<Action>| {
            generated::parse(tokens.iter().copied(), |action| sink.push(action)).is_ok()
        });
        let bison = child::spawn(&mut Command::new(&program), &description, &sentences);
        let mut parser = by_hand::Parser::default();
        let by_hand =
            from_tokens(&sentences, move |tokens, sink| parser.parse(tokens.iter().copied(), sink));
        let mut contestants = [("qg", generated), ("bison", bison), ("hand", by_hand)];
        assert_agreement(&mut contestants);

        let (name, tokens) = (shape.name(), count_names(&sentences));
        let times = timing::sample(&mut criterion, name, tokens, &mut contestants);
        if let [Some(qg), Some(bison), Some(hand)] = *times {
            ratios += &format!(
                "{name}: qg {qg:.2}, Bison {bison:.2}, by hand {hand:.2} ns per token\n  \
                 qg is {:.2} times as fast as Bison, \
                 and takes {:.2} times the hand-written parser's time\n",
                bison / qg,
                qg / hand,
            );
        }
    }
    criterion.final_summary();
    print!("{ratios}");
}
