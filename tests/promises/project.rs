//! A crate outside the checkout, whose build script calls the library.

use std::fs;
use std::path::Path;

use tempfile::TempDir;

use crate::common::cargo::{ROOT, cargo, succeed};

pub struct Project(pub TempDir);

impl Project {
    pub fn new(name: &str, script: &str) -> Self {
        let project = Self(TempDir::new().unwrap());
        let manifest = format!(
            "[package]\nname = {name:?}\nedition = \"2021\"\n\n\
             [dependencies]\nlogos = \"0.16\"\n\n\
             [build-dependencies]\nquantum-grammar = {{ path = {ROOT:?}, default-features = false }}\n"
        );
        project.write("Cargo.toml", &manifest);
        project.write("build.rs", script);
        // The versions that built this test are at hand without a network.
        fs::copy(Path::new(ROOT).join("Cargo.lock"), project.0.path().join("Cargo.lock")).unwrap();
        project
    }

    pub fn write(&self, name: &str, text: &str) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    /// Builds the crate, and gives what its program prints.
    #[track_caller]
    pub fn run(&self) -> String {
        succeed(&mut cargo(&self.0, "run --offline --quiet"))
    }
}
