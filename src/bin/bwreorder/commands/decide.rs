//! `decide`: is there an ordering of bandwidth at most K?

use super::watched;
use crate::args::DecideArgs;
use crate::console::Console;
use crate::failure::Failure;
use crate::input;
use crate::outputs::Outputs;
use crate::report::json;
use bwreorder::Answer;
use std::process::ExitCode;

pub fn decide(args: &DecideArgs, console: &Console) -> Result<ExitCode, Failure> {
    let outputs = Outputs::prepare(args.permutation.perm.clone().map(|path| ((), path)))?;
    outputs.protect(&args.input, |()| false)?;
    let matrix = args.read.matrix(&args.input)?;
    let limit = args.bandwidth;
    let ((answer, best), _) =
        watched(args.search.options(), console, |options| bwreorder::decide(&matrix, limit, options))?;
    let mut warnings = input::warnings(&args.input, matrix.warnings(), Some(&best.report.input));
    warnings.extend(best.report.warnings.iter().cloned());
    console.warn(&warnings);

    let stdout_is_taken = outputs.takes_standard_output();
    if answer == Answer::Yes {
        outputs.write(|(), path, out| args.permutation.write(&best.permutation, path, out))?;
    }
    let found = best.report.after.bandwidth;
    let (bound, proof) =
        best.report.lower_bound.map_or((0, String::new()), |bound| (bound.value, bound.proof.to_string()));
    let (word, reason, status) = match answer {
        Answer::Yes => ("yes", format!("there is an ordering of bandwidth {found}"), 0),
        Answer::No => ("no", format!("every ordering has a bandwidth of at least {bound} ({proof})"), 3),
        Answer::Unknown => ("unknown", format!("the least bandwidth is between {bound} and {found}"), 4),
    };
    let json = args.json.then(|| json::decision(word, limit, &best.report, &warnings));
    console.report(&format!("{word}: {reason}\n"), json, stdout_is_taken)?;
    Ok(ExitCode::from(status))
}
