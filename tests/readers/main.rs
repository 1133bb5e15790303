//! The generated readers give what the general scanner gives, on random lexicons.
//!
//! `QG_GRAMMARS=500 cargo test --test readers` tries more of them.

mod lexicon;

use std::fs;
use std::path::Path;
use std::process::Command;

use fastrand::Rng;
use quantum_grammar::{Builder, Part, compile};

/// So many parsers are compiled as one program.
const BATCH: usize = 16;

/// The module, with readers that the driver can turn off and whose tokens it counts.
fn instrumented(module: &str) -> String {
    let is_reader = |line: &str| {
        line.starts_with("    pub fn ") && line.ends_with("-> Option<runtime::Lexed> {")
    };
    let switch = |line: &str| match is_reader(line) {
        true => format!("{line} if !crate::readers_are_on() {{ return None; }}\n"),
        false => line.replace("Some(runtime::Lexed {", "crate::counted(runtime::Lexed {") + "\n",
    };
    module.lines().map(switch).collect()
}

fn output_of(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// For each grammar, the number of texts that it accepted and of tokens that its readers gave.
fn run_batch(rng: &mut Rng, folder: &Path) -> Vec<(usize, usize)> {
    let cases = std::iter::repeat_with(|| lexicon::case(rng)).take(20 * BATCH);
    let compiled = cases.filter_map(|case| Some((compile(&case.grammar).ok()?, case)));

    let (mut modules, mut calls) = (String::new(), String::new());
    for (number, (parser, case)) in compiled.take(BATCH).enumerate() {
        let module = Builder::new().with([Part::Tree]).generate(&parser).unwrap();
        fs::write(folder.join(format!("parser_{number}.rs")), instrumented(&module)).unwrap();
        modules += &format!("mod parser_{number};\n");
        calls += &format!("check!(parser_{number}, {:?}, &{:?});\n", case.grammar, case.pieces);
    }

    let (main, program) = (folder.join("main.rs"), folder.join("program"));
    let driver = include_str!("driver.rs.in");
    fs::write(&main, format!("{driver}{modules}fn main() {{\n{calls}}}\n")).unwrap();
    output_of(Command::new("rustc").args(["--edition=2024", "-o"]).args([&program, &main]));

    let counts = |line: &str| {
        let (accepted, tokens) = line.split_once(' ').unwrap();
        (accepted.parse().unwrap(), tokens.parse().unwrap())
    };
    output_of(&mut Command::new(program)).lines().map(counts).collect()
}

#[test]
fn readers_agree_with_the_general_scanner() {
    let grammars = std::env::var("QG_GRAMMARS").map_or(BATCH, |it| it.parse().unwrap());
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("readers");
    fs::create_dir_all(&folder).unwrap();

    let mut rng = Rng::with_seed(1994);
    for _ in 0..grammars.div_ceil(BATCH) {
        let counts = run_batch(&mut rng, &folder);
        let busy = counts.iter().filter(|&&(accepted, tokens)| accepted > 30 && tokens > 1000);
        assert_eq!(counts.len(), BATCH);
        assert!(busy.count() > BATCH / 2, "the readers were hardly tried: {counts:?}");
    }
}
