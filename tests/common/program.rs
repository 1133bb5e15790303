//! Running `qg`.

use std::io::{self, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

const PATIENCE: Duration = Duration::from_secs(300);

#[derive(Debug)]
pub struct Outcome {
    /// `None` if a signal ended the program.
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    /// What a successful run printed.
    #[track_caller]
    pub fn success(self) -> String {
        assert_eq!(self.status, Some(0), "{}", self.stderr);
        self.stdout
    }
}

/// Runs `qg` in `folder`, with `arguments` split at spaces.
pub fn qg(folder: impl AsRef<Path>, arguments: &str, input: impl AsRef<[u8]>) -> Outcome {
    let mut command = Command::new(env!("CARGO_BIN_EXE_qg"));
    feed(command.current_dir(folder).args(arguments.split_whitespace()), input.as_ref())
}

/// Runs a program on `input`. One that hangs is killed, so its status is `None`.
pub fn feed(command: &mut Command, input: &[u8]) -> Outcome {
    let command = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let (stdout, stderr) = (child.stdout.take().unwrap(), child.stderr.take().unwrap());
    let (sender, receiver) = mpsc::channel();
    std::thread::scope(|scope| {
        // A program may end without reading all of its input.
        scope.spawn(move || stdin.write_all(input).ok());
        scope.spawn(move || sender.send(io::read_to_string(stdout).unwrap()));
        let stderr = scope.spawn(move || io::read_to_string(stderr).unwrap());
        let stdout = receiver.recv_timeout(PATIENCE).unwrap_or_else(|_| {
            child.kill().unwrap();
            receiver.recv().unwrap()
        });
        Outcome { status: child.wait().unwrap().code(), stdout, stderr: stderr.join().unwrap() }
    })
}
