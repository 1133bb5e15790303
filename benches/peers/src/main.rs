use clap::Parser;
use peers::files::{self, Race};
use peers::options::{Options, YACC};
use peers::paths::beside_program;
use peers::yacc::Yacc;
use peers::{builds, chart, generated, inputs, recovery, report};
use shared::common::output_of;
use std::process::Command;

fn main() {
    // Peers that recur need a stack that a deep sentence cannot overflow.
    let thread = std::thread::Builder::new().stack_size(1 << 30).spawn(|| run(&Options::parse()));
    if let Err(panic) = thread.expect("a thread").join() {
        std::panic::resume_unwind(panic);
    }
}

fn run(options: &Options) {
    let mut figures = String::new();
    let mut add = |section: String| {
        print!("{section}");
        figures += &section;
    };
    add(report::machine());

    let races = if options.wants_section("files") { files::run(options) } else { Vec::new() };
    add(races.iter().map(Race::to_markdown).collect());
    if options.wants_section("memory") {
        add(memory());
    }

    if options.is_whole_run() {
        inputs::forget();
    }
    let needs_yacc = ["generated", "builds"].iter().any(|it| options.wants_section(it));
    let yacc =
        options.yacc.as_deref().filter(|_| needs_yacc && options.wants(YACC)).map(Yacc::import);
    if options.wants_section("generated") {
        add(generated::run(options, yacc.as_ref()));
    }
    if options.wants_section("recovery") {
        add(recovery::run(options));
    }
    if options.wants_section("builds") {
        add(builds::run(options, yacc.as_ref()));
    }

    if options.is_whole_run() {
        report::publish(&figures, &chart::draw(&races).expect("a chart"));
    }
}

fn memory() -> String {
    eprintln!("counting allocations");
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--release", "--bin=memory", "--target-dir"]);
    output_of(cargo.arg(beside_program("..")).current_dir(env!("CARGO_MANIFEST_DIR")));
    output_of(Command::new(beside_program("../release/memory")).args(std::env::args_os().skip(1)))
}
