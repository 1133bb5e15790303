use shared::common::workload::Workload;
use std::error::Error;
use std::path::PathBuf;

fn main() -> Result<(), Box<dyn Error>> {
    // The grammars are compiled into `shared`, so a change to one reruns this script too.
    println!("cargo::rerun-if-changed=build.rs");
    let folder = PathBuf::from(std::env::var("OUT_DIR")?);
    for workload in Workload::ALL {
        let parser = quantum_grammar::compile(workload.sources().example)?;
        std::fs::write(folder.join(workload.name()).with_extension("rs"), parser.to_rust())?;
    }
    Ok(())
}
