//! Everything that is said to the user: reports, warnings, errors and the progress bar.

use crate::failure::Failure;
use crate::process::threads;
use bwreorder::Observer;
use bwreorder::solve::Watcher;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::io::{self, Write};
use std::time::Duration;

const BAR_STEPS: u64 = 1000;

pub struct Console {
    quiet: bool,
}

impl Console {
    pub fn new(quiet: bool) -> Self {
        Self { quiet }
    }

    pub fn is_quiet(&self) -> bool {
        self.quiet
    }

    pub fn error(&self, failure: &Failure) {
        say(&format!("error: {failure}\n"));
    }

    /// A doubt about the result is never hidden.
    pub fn warn(&self, warnings: &[String]) {
        warnings.iter().for_each(|warning| say(&format!("warning: {warning}\n")));
    }

    /// A remark on standard error, for a command whose standard output is not a report.
    pub fn tell(&self, remark: &str) {
        if !self.quiet {
            say(&format!("{remark}\n"));
        }
    }

    /// Prints the JSON if there is any, else the text: to standard error if data took standard output.
    pub fn report(&self, text: &str, json: Option<serde_json::Value>, stdout_is_taken: bool) -> Result<(), Failure> {
        let report = match json {
            Some(json) => format!("{json}\n"),
            None if self.quiet => return Ok(()),
            None => text.to_owned(),
        };
        if stdout_is_taken {
            say(&report);
            return Ok(());
        }
        print(report.as_bytes())
    }

    /// A progress bar, shown only on a terminal, and cleared when it is dropped.
    fn bar(&self) -> Option<ProgressBar> {
        let style =
            ProgressStyle::with_template("{spinner} {elapsed:>3} {bar:30} {msg}").expect("the template is valid");
        let bar = ProgressBar::new(BAR_STEPS).with_style(style).with_finish(ProgressFinish::AndClear);
        if self.quiet || bar.is_hidden() {
            return None;
        }
        bar.set_message("starting");
        if threads::can_start_another() {
            bar.enable_steady_tick(Duration::from_millis(100));
        }
        Some(bar)
    }

    /// A watcher that shows the solver's step, until it is dropped.
    pub fn solver_bar(&self) -> Option<Watcher> {
        let bar = self.bar()?;
        Some(Watcher::new(move |step, done| {
            bar.set_position((done * BAR_STEPS as f64) as u64);
            bar.set_message(step.to_string());
        }))
    }

    /// An observer that shows the best `quantity` so far, until it is dropped.
    pub fn progress_bar(&self, quantity: &'static str) -> Option<Observer> {
        let bar = self.bar()?;
        Some(Observer::new(move |progress| {
            let bound = progress.lower_bound.map(|bound| format!(", lower bound {bound}")).unwrap_or_default();
            bar.set_position((progress.done * BAR_STEPS as f64) as u64);
            bar.set_message(format!("{quantity} {}{bound}", progress.best));
        }))
    }
}

pub fn print(bytes: &[u8]) -> Result<(), Failure> {
    let mut stdout = io::stdout().lock();
    stdout
        .write_all(bytes)
        .and_then(|()| stdout.flush())
        .map_err(|error| Failure::Failed(format!("cannot write to standard output: {error}")))
}

/// If standard error is closed there is nobody left to tell, so its failures are dropped.
fn say(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}
