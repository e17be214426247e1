//! One function for each thing that the command does.

mod apply;
mod band;
mod blocks;
mod decide;
mod mesh;
mod reorder;
mod solve;
mod weights;

pub use apply::apply;
pub use decide::decide;
pub use reorder::reorder;
pub use solve::solve;

use crate::args::{Cli, InfoArgs, ModelArgs, PermutationArgs, SearchArgs};
use crate::console::{Console, print};
use crate::failure::Failure;
use crate::input;
use crate::outputs::{Outputs, has_extension};
use crate::process::signals;
use crate::report::{json, text};
use bwreorder::io::{PermutationStyle, write_permutation};
use bwreorder::{IntegerProgram, Options, Permutation};
use clap::CommandFactory;
use std::io::Write;
use std::path::Path;

pub fn info(args: &InfoArgs, console: &Console) -> Result<(), Failure> {
    let matrix = args.read.matrix(&args.input)?;
    let survey = bwreorder::measure(&matrix)?;
    let warnings = input::warnings(&args.input, matrix.warnings(), Some(&survey));
    console.warn(&warnings);
    let text = text::info(&input::name_of(&args.input), &matrix, &survey);
    console.report(&text, args.json.then(|| json::info(&matrix, &survey, &warnings)), false)
}

pub fn model(args: &ModelArgs, console: &Console) -> Result<(), Failure> {
    let outputs = Outputs::prepare([((), args.output.clone())])?;
    outputs.protect(&args.input, |()| false)?;
    let matrix = args.read.matrix(&args.input)?;
    console.warn(&input::warnings(&args.input, matrix.warnings(), None));
    let program = IntegerProgram::new(&matrix).map_err(|error| Failure::cannot("model", &args.input, error))?;
    outputs.write(|(), _, out| program.write_lp(out))
}

pub fn completions(shell: clap_complete::Shell) -> Result<(), Failure> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "bwreorder", &mut script);
    print(&script)
}

/// One page: the main job, and then a section for each subcommand that has arguments of its own.
pub fn manual() -> Result<(), Failure> {
    let render = || -> std::io::Result<Vec<u8>> {
        let mut page = Vec::new();
        let mut command = Cli::command().disable_help_subcommand(true);
        command.build();
        let main = clap_mangen::Man::new(command.clone());
        main.render_title(&mut page)?;
        main.render_name_section(&mut page)?;
        main.render_synopsis_section(&mut page)?;
        main.render_options_section(&mut page)?;
        for subcommand in command.get_subcommands() {
            let about = subcommand.get_about().map(ToString::to_string).unwrap_or_default();
            writeln!(page, ".SH \"COMMAND: {}\"\n{about}", subcommand.get_name())?;
            let part = clap_mangen::Man::new(subcommand.clone());
            let mut sections = Vec::new();
            part.render_synopsis_section(&mut sections)?;
            part.render_options_section(&mut sections)?;
            page.extend(String::from_utf8_lossy(&sections).replace(".SH ", ".SS ").bytes());
        }
        main.render_extra_section(&mut page)?;
        Ok(page)
    };
    print(&render().map_err(|error| Failure::Failed(error.to_string()))?)
}

impl SearchArgs {
    fn options(&self) -> Options {
        let mut options = Options::default();
        options.effort = self.effort;
        options.solves = self.solves;
        options.time_limit = self.time_limit;
        options.exact = self.exact;
        options.seed = self.seed;
        options
    }
}

/// Runs a search under the progress bar and the signals. Returns its result, and whether a signal ended it.
fn watched<T>(
    mut options: Options,
    console: &Console,
    search: impl FnOnce(&Options) -> bwreorder::Result<T>,
) -> Result<(T, bool), Failure> {
    options.observer = console.progress_bar(bwreorder::quantity(&options));
    let result = signals::searching(|cancel| {
        options.cancel = cancel;
        search(&options)
    })?;
    Ok((result, options.cancel.is_cancelled()))
}

/// Refuses the name of an output whose format its extension does not tell.
fn require_extension(flag: &str, path: Option<&Path>, extensions: [&str; 2]) -> Result<(), Failure> {
    match path.filter(|path| !extensions.iter().any(|extension| has_extension(path, extension))) {
        None => Ok(()),
        Some(path) => {
            let [first, second] = extensions;
            Err(Failure::Usage(format!("{flag} needs a name ending in .{first} or .{second}, not {}", path.display())))
        }
    }
}

impl PermutationArgs {
    fn write(&self, permutation: &Permutation, path: &Path, out: &mut dyn Write) -> bwreorder::Result<()> {
        let mut style = PermutationStyle::default();
        style.zero_based = self.perm_base == 0;
        style.matrix_market = has_extension(path, "mtx");
        write_permutation(permutation, style, out)
    }
}
