//! Writes each peer's parser for each workload, in a folder per workload.

mod lalrpop_grammar;
mod lr_table;
mod symbols;

use shared::common::workload::Workload;
use shared::common::{bison, output_of};
use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

type Outcome = Result<(), Box<dyn Error>>;

fn main() -> Outcome {
    println!("cargo::rerun-if-changed=json_value.lalrpop");
    println!("cargo::rerun-if-changed=lua.l");
    let output = PathBuf::from(std::env::var("OUT_DIR")?);
    for workload in Workload::ALL {
        let name = workload.name();
        let folder = output.join(name);
        fs::create_dir_all(&folder)?;
        let description = workload.description();

        fs::write(folder.join("symbols.rs"), symbols::with_lexer(&description))?;
        fs::write(folder.join("plain.rs"), symbols::plain(&description))?;
        fs::write(folder.join("lr_table.rs"), lr_table::write(&description))?;

        bison::build(&description, &folder.join("bison"));
        cc::Build::new()
            .file(folder.join("bison.c"))
            .define("FROM_TEXT", None)
            .define("yyparse", &*format!("bison_{name}"))
            .opt_level(2)
            .warnings(false)
            .try_compile(&format!("bison_{name}"))?;

        lalrpop(&lalrpop_grammar::write(&workload.layered()), &folder, "trace")?;
    }
    lalrpop(&fs::read_to_string("json_value.lalrpop")?, &output.join("json"), "value")?;
    flex(&output.join("lua"))
}

/// Compiles Lua's lexer with flex's fastest tables. Bison numbers the declared tokens from 3.
fn flex(folder: &Path) -> Outcome {
    let (mut numbers, mut literals) = (String::new(), String::new());
    for (token, number) in Workload::Lua.description().tokens.iter().zip(3..) {
        match &token.literal {
            Some(text) => literals += &format!("{text:?} return {number};\n"),
            None => numbers += &format!("#define {} {number}\n", token.written),
        }
    }
    let text = fs::read_to_string("lua.l")?;
    let (input, output) = (folder.join("flex.l"), folder.join("flex.c"));
    fs::write(&input, text.replace("$NUMBERS\n", &numbers).replace("$LITERALS\n", &literals))?;
    output_of(Command::new("flex").args(["-Cf", "-8", "-o"]).args([&output, &input]));
    Ok(cc::Build::new().file(output).opt_level(2).warnings(false).try_compile("flex_lua")?)
}

/// Generates both of LALRPOP's kinds of parser.
fn lalrpop(grammar: &str, folder: &Path, name: &str) -> Outcome {
    for (kind, attribute) in [("table", "table_driven"), ("ascent", "recursive_ascent")] {
        let path = folder.join(format!("{name}_{kind}.lalrpop"));
        let header = format!("\n#[{attribute}]\ngrammar");
        fs::write(&path, grammar.replacen("\ngrammar", &header, 1))?;
        lalrpop::Configuration::new().set_out_dir(folder).process_file(&path)?;
    }
    Ok(())
}
