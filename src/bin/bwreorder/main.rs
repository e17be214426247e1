//! The `bwreorder` command: the only code that prints or exits.

mod advice;
mod args;
mod commands;
mod console;
mod failure;
mod input;
mod numbers;
mod outputs;
mod plot;
mod process;
mod report;

use args::{Cli, Command};
use clap::Parser;
use console::Console;
use failure::Failure;
use std::process::ExitCode;

#[global_allocator]
static ALLOCATOR: process::memory::Allocator = process::memory::Allocator;

fn main() -> ExitCode {
    let cli = Cli::parse();
    let console = Console::new(cli.quiet);
    run(cli, &console).unwrap_or_else(|failure| {
        console.error(&failure);
        failure.exit_code()
    })
}

fn run(cli: Cli, console: &Console) -> Result<ExitCode, Failure> {
    process::memory::share_one_arena_under_a_limit();
    process::signals::install();
    // The allocator cannot ask for the limit itself.
    process::memory::limit();
    process::threads::start(cli.threads.map(usize::from));
    match cli.command {
        None => commands::reorder(&cli.reorder, console)?,
        Some(Command::Solve(args)) => commands::solve(&args, console)?,
        Some(Command::Info(args)) => commands::info(&args, console)?,
        Some(Command::Apply(args)) => commands::apply(&args, console)?,
        Some(Command::Decide(args)) => return commands::decide(&args, console),
        Some(Command::Model(args)) => commands::model(&args, console)?,
        Some(Command::Completions { shell }) => commands::completions(shell)?,
        Some(Command::Manual) => commands::manual()?,
    }
    Ok(ExitCode::SUCCESS)
}
