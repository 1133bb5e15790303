//! What was released keeps working: its grammars, its library and its generated module.
//!
//! `released/` holds the example grammars of commit d1818ca. Each `.runs` file beside them has
//! inputs, on the lines that start with `> `, and what that commit's `qg run --lines` printed.
//! These files and `client.rs.in` record a promise, so they never change.

#[path = "../common"]
mod common {
    pub mod cargo;
    pub mod program;
}
mod build_script;
mod project;

use std::fs;
use std::path::Path;

use common::cargo::ROOT;
use common::program::qg;
use project::Project;

#[test]
fn the_released_grammars_give_the_same_actions() {
    let folder = Path::new(ROOT).join("tests/promises/released");
    for name in ["arithmetic", "calculator", "hopkins", "json", "lua", "qg"] {
        let runs = fs::read_to_string(folder.join(format!("{name}.runs"))).unwrap();
        let lines: Vec<_> = runs.lines().collect();
        let inputs: String = lines.chunks(2).map(|run| format!("{}\n", &run[0][2..])).collect();
        let results: String = lines.chunks(2).map(|run| format!("{}\n", run[1])).collect();
        let outcome = qg(&folder, &format!("run {name}.qg --lines"), inputs);
        assert_eq!(outcome.stdout, results, "{name}: {}", outcome.stderr);
        assert_eq!(qg(&folder, &format!("check {name}.qg"), "").stderr, "", "{name}");
    }
}

#[test]
fn a_client_of_the_released_interface_compiles_and_runs() {
    let project = Project::new("released-client", include_str!("script.rs.in"));
    project.write("src/main.rs", include_str!("client.rs.in"));
    project.write("src/sums.qg", include_str!("sums.qg"));
    project.write("plain.qg", "%token WORD\nwords -> (WORD @word | error \";\" @bad)*");
    assert_eq!(project.run(), "every item is there\n");
}
