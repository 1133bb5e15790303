//! `qg` as it is installed, from the files of the work tree whether they are committed or not.

mod common {
    pub mod cargo;
    pub mod tools;
}

use std::fs;
use std::path::Path;
use std::process::Command;

use common::cargo::{ROOT, cargo, succeed, target};
use common::tools::has_program;
use tempfile::TempDir;

const PACKAGE: &str = concat!(env!("CARGO_PKG_NAME"), "-", env!("CARGO_PKG_VERSION"));

/// Installs from `source`, and runs the Hopkins job on the examples under `files`.
fn install_and_run(source: &[&str], files: &Path) {
    // Cargo leaves every `qg` at one place in the shared target folder before it installs it.
    static TURN: std::sync::Mutex<()> = std::sync::Mutex::new(());
    let _turn = TURN.lock();
    let root = TempDir::new().unwrap();
    let mut install = cargo(files, "install --debug --locked --root");
    succeed(install.arg(root.path()).args(source));
    let qg = |arguments: &[&str]| {
        let mut command = Command::new(root.path().join("bin/qg"));
        succeed(command.current_dir(files).args(arguments))
    };
    assert_eq!(
        qg(&["run", "qg-examples/hopkins.qg", "qg-examples/hopkins.txt"]),
        "y9 y9 y6 y9 y6 y4 y9 y7 y3 y5 y9 y3 y5 y0\n"
    );
    let module = qg(&["build", "qg-examples/hopkins.qg"]);
    assert!(module.contains("pub fn parse_str"));
}

#[test]
fn installs_from_the_package() {
    if !has_program("tar") {
        return;
    }
    let package = "package --locked --no-verify --allow-dirty";
    succeed(&mut cargo(ROOT, package));
    let archive = target().join(format!("package/{PACKAGE}.crate"));
    let folder = TempDir::new().unwrap();
    // With the archive's fixed dates, Cargo would take an earlier build for fresh.
    let mut tar = Command::new("tar");
    succeed(tar.current_dir(&folder).arg("-xzmf").arg(archive));
    install_and_run(&["--path", "."], &folder.path().join(PACKAGE));
}

#[test]
fn installs_from_git() {
    if !has_program("git") {
        return;
    }
    // It keeps its place and its history, so an unchanged tree is not built again.
    let repository = target().join("repository");
    fs::create_dir_all(&repository).unwrap();
    let git = |arguments: &str| {
        let mut command = Command::new("git");
        command
            .current_dir(ROOT)
            .env("GIT_DIR", repository.join(".git"))
            .env("GIT_WORK_TREE", ROOT)
            .env_remove("GIT_INDEX_FILE")
            .args(["-c", "user.name=test", "-c", "user.email=test@invalid"])
            .args(arguments.split_whitespace());
        succeed(&mut command)
    };
    git("init");
    git("add --all");
    if !git("diff --cached --name-only").is_empty() {
        git("commit --no-gpg-sign --no-verify --message Snapshot");
    }
    let url = format!("file://{}", repository.display());
    install_and_run(&["--git", &url, env!("CARGO_PKG_NAME")], Path::new(ROOT));
}
