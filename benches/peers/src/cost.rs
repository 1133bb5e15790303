//! The time and memory of a whole process.

use crate::paths::{read, scratch};
use shared::common::output_of;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    /// Resident bytes.
    pub peak: u64,
}

impl Cost {
    /// The fastest of up to five runs, as many as start within two seconds.
    pub fn of(command: Command) -> Self {
        eprintln!("timing {command:?}");
        // A child of this process would count this process's memory as its own.
        let mut timed = Command::new("time");
        timed.args(["-f", "%M", "-o"]).arg(scratch("peak"));
        timed.arg(command.get_program()).args(command.get_args());
        let first = Instant::now();
        let runs = (0..5).take_while(|_| first.elapsed().as_secs() < 2).map(|_| {
            let start = Instant::now();
            output_of(&mut timed);
            start.elapsed().as_secs_f64()
        });
        let seconds = runs.fold(f64::INFINITY, f64::min);
        let kibibytes: u64 = read(&scratch("peak")).trim().parse().expect("GNU time's figure");
        let peak = kibibytes * 1024;
        Self { seconds, peak }
    }
}

/// rustc with the settings of Cargo's release profile.
pub fn rustc(source: &Path, output: &Path) -> Command {
    let mut rustc = Command::new("rustc");
    rustc
        .args(["--edition=2024", "--cap-lints=allow", "-Copt-level=3", "-o"])
        .args([output, source]);
    rustc
}
