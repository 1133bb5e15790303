use quantum_grammar::{Builder, Part, compile};
use shared::common::workload::Workload;
use std::error::Error;
use std::path::PathBuf;

fn main() -> Result<(), Box<dyn Error>> {
    // The grammars are compiled into this script, so a change to one reruns it.
    println!("cargo::rerun-if-changed=build.rs");
    let example = |workload: Workload| workload.sources().example;
    let toml = include_str!("../../../qg-examples/toml.qg");
    let simd = || Builder::new().with([Part::Tree]).simd();
    let modules = [
        ("hopkins", example(Workload::Hopkins), Builder::new()),
        ("arithmetic", example(Workload::Arithmetic), Builder::new()),
        ("json", example(Workload::Json), Builder::new()),
        ("json_ast", example(Workload::Json), Builder::new().with([Part::Ast])),
        ("json_simd", example(Workload::Json), simd()),
        ("lua", example(Workload::Lua), Builder::new()),
        ("lua_simd", example(Workload::Lua), simd()),
        (
            "lua_logos",
            Workload::Lua.flat_text(),
            Builder::new().with([Part::Recovery, Part::Logos]),
        ),
        ("toml", toml, Builder::new()),
        ("toml_simd", toml, simd()),
        ("python", include_str!("../../../qg-examples/python.qg"), Builder::new()),
    ];

    let folder = PathBuf::from(std::env::var("OUT_DIR")?);
    for (name, grammar, builder) in modules {
        let text = builder.generate(&compile(grammar)?)?;
        std::fs::write(folder.join(name).with_extension("rs"), text)?;
    }
    Ok(())
}
