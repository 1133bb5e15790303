use clap::Parser;
use peers::options::{Options, YACC};
use peers::yacc::Yacc;
use peers::{beside_program, builds, inputs, recovery, report, scale, speed};
use shared::common::output_of;
use std::process::Command;

fn main() {
    peers::with_deep_stack(|| run(&Options::parse()));
}

fn run(options: &Options) {
    if options.is_whole_run() {
        inputs::forget();
    }
    let yacc = options.yacc.as_deref().filter(|_| options.wants(YACC)).map(Yacc::import);
    let mut figures = report::machine();
    let mut races = Vec::new();
    if options.wants_section("speed") {
        races = speed::run(options, yacc.as_ref());
        figures += &report::speed(&races);
    }
    if options.wants_section("scale") {
        figures += &scale::run(options);
    }
    if options.wants_section("memory") {
        figures += &memory();
    }
    if options.wants_section("recovery") {
        figures += &recovery::run(options);
    }
    if options.wants_section("builds") {
        figures += &builds::run(options, yacc.as_ref());
    }
    print!("{figures}");
    if options.is_whole_run() {
        report::publish(&figures, &races);
    }
}

fn memory() -> String {
    eprintln!("counting allocations");
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--release", "--bin=memory", "--target-dir"]);
    output_of(cargo.arg(beside_program("..")).current_dir(env!("CARGO_MANIFEST_DIR")));
    output_of(Command::new(beside_program("../release/memory")).args(std::env::args_os().skip(1)))
}
