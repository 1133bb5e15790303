//! Work in a child process, which unlike a thread can be stopped when it is stale or runs away.
//!
//! The child is this program again, as `qg SUBCOMMAND --worker`. It reads its task as one line of
//! JSON, and writes each reply as one.

use std::io::{self, BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{self, Child, Command, Stdio};
use std::thread;

use serde_json::Value;

/// Starts workers.
pub(crate) struct Launcher {
    program: PathBuf,
    subcommand: &'static str,
}

/// A running task. Dropping it ends the process.
pub(crate) struct Worker(Child);

impl Launcher {
    pub(crate) fn new(subcommand: &'static str) -> Self {
        // Asked once, because the answer is of no use after the file has been replaced.
        Self { program: std::env::current_exe().unwrap_or_else(|_| "qg".into()), subcommand }
    }

    /// Another thread gives `deliver` each reply, and then `None`.
    pub(crate) fn start(
        &self,
        task: Value,
        deliver: impl Fn(Option<Value>) + Send + 'static,
    ) -> io::Result<Worker> {
        let mut command = Command::new(&self.program);
        command.args([self.subcommand, "--worker"]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut worker = Worker(command.spawn()?);
        let pipes = worker.0.stdin.take().zip(worker.0.stdout.take());
        let (mut input, output) = pipes.ok_or(io::ErrorKind::BrokenPipe)?;

        thread::Builder::new().spawn(move || {
            if input.write_all(format!("{task}\n").as_bytes()).is_ok() {
                let lines = BufReader::new(output).lines().map_while(Result::ok);
                for reply in lines.filter_map(|line| serde_json::from_str(&line).ok()) {
                    deliver(Some(reply));
                }
            }
            deliver(None);
        })?;
        Ok(worker)
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

/// The child's side: gives `work` the task, and a way to reply.
pub(crate) fn serve(
    output: &mut dyn Write,
    work: impl FnOnce(&Value, &mut dyn FnMut(Value)),
) -> io::Result<()> {
    let mut line = String::new();
    io::stdin().read_line(&mut line)?;
    // Only a parent that was killed sends less than a task.
    let Ok(task) = serde_json::from_str(&line) else { return Ok(()) };

    // The parent holds our input open, so its end means that the parent was killed.
    thread::spawn(|| {
        _ = io::copy(&mut io::stdin(), &mut io::sink());
        process::exit(0);
    });

    let mut written = Ok(());
    work(&task, &mut |reply| {
        if written.is_ok() {
            written = writeln!(output, "{reply}").and_then(|()| output.flush());
        }
    });
    written
}
