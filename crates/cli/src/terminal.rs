//! Writing to standard output and standard error.

use std::io::{self, ErrorKind, IsTerminal, Write};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};

/// Prints a result for a person.
pub fn print(text: &str) -> Result<()> {
    print_exactly(&harmless(text))
}

/// Prints a result for a program. A reader that stops early, such as `head`, is no error.
pub fn print_exactly(text: &str) -> Result<()> {
    match writeln!(io::stdout(), "{text}") {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        written => written.context("cannot write to standard output"),
    }
}

/// Prints a remark on standard error. If that fails there is nowhere left to say so.
pub fn note(text: &str) {
    let _ = writeln!(io::stderr(), "{}", harmless(text));
}

/// Names come from files and links, and a terminal would obey control characters in them.
fn harmless(text: &str) -> String {
    text.replace(|character: char| character.is_control() && character != '\n', "\u{fffd}")
}

/// A line of progress that rewrites itself, shown only on a terminal and only for slow work.
pub struct ProgressLine {
    next_update: Option<Instant>,
    width: usize,
}

impl ProgressLine {
    const INTERVAL: Duration = Duration::from_millis(100);

    pub fn new() -> Self {
        let next_update = io::stderr().is_terminal().then(|| Instant::now() + Self::INTERVAL);
        Self { next_update, width: 0 }
    }

    pub fn update(&mut self, text: impl FnOnce() -> String) {
        if self.next_update.is_some_and(|due| Instant::now() >= due) {
            self.next_update = Some(Instant::now() + Self::INTERVAL);
            let text = text();
            self.width = self.width.max(text.len());
            let _ = write!(io::stderr(), "\r{text:0$}", self.width);
        }
    }
}

impl Drop for ProgressLine {
    fn drop(&mut self) {
        if self.width > 0 {
            // Two more, for the ^C that a terminal echoes.
            let _ = write!(io::stderr(), "\r{:1$}\r", "", self.width + 2);
        }
    }
}
