//! The `bwreorder` command: the only code that prints or exits.

mod advice;
mod args;
mod commands;
mod console;
mod failure;
mod input;
mod interrupt;
mod outputs;
mod plot;
mod report;

use args::{Cli, Command};
use clap::Parser;
use console::Console;
use failure::Failure;
use std::process::ExitCode;

fn main() -> ExitCode {
    let cli = Cli::parse();
    let console = Console::new(cli.quiet);
    run(cli, &console).unwrap_or_else(|failure| {
        console.error(&failure);
        failure.exit_code()
    })
}

fn run(cli: Cli, console: &Console) -> Result<ExitCode, Failure> {
    if let Some(threads) = cli.threads {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into());
        pool.build_global().map_err(|error| Failure::Failed(format!("cannot start {threads} threads: {error}")))?;
    }
    match cli.command {
        None => commands::reorder(&cli.reorder, console)?,
        Some(Command::Info(args)) => commands::info(&args, console)?,
        Some(Command::Apply(args)) => commands::apply(&args, console)?,
        Some(Command::Decide(args)) => return commands::decide(&args, console),
        Some(Command::Model(args)) => commands::model(&args, console)?,
        Some(Command::Completions { shell }) => commands::completions(shell)?,
        Some(Command::Manual) => commands::manual()?,
    }
    Ok(ExitCode::SUCCESS)
}
