//! The files of `--objective block-tridiagonal`: lists of rows in, the blocks' sizes out.

use crate::args::BlocksArgs;
use crate::failure::Failure;
use crate::input;
use bwreorder::{Blocks, Objective, Options};
use std::io::Write;
use std::path::PathBuf;

impl BlocksArgs {
    pub fn lists(&self) -> impl Iterator<Item = &PathBuf> {
        self.couple.iter().chain(&self.first).chain(&self.last)
    }

    pub fn check(&self, objective: Objective) -> Result<(), Failure> {
        if objective != Objective::BlockTridiagonal && self.lists().chain(&self.block_sizes).next().is_some() {
            let message = "--couple, --first, --last and --block-sizes need --objective block-tridiagonal";
            return Err(Failure::Usage(message.into()));
        }
        Ok(())
    }

    /// Reads the lists for a matrix of this many rows.
    pub fn read_into(&self, options: &mut Options, rows: usize) -> Result<(), Failure> {
        let read = |path: &PathBuf| -> Result<Vec<usize>, Failure> {
            Ok(bwreorder::io::read_rows(input::open(path)?, &input::name_of(path), rows)?)
        };
        options.couple = self.couple.iter().map(read).collect::<Result<_, _>>()?;
        options.first = self.first.as_ref().map(read).transpose()?.unwrap_or_default();
        options.last = self.last.as_ref().map(read).transpose()?.unwrap_or_default();
        Ok(())
    }
}

pub fn write_sizes(blocks: &Blocks, out: &mut dyn Write) -> bwreorder::Result<()> {
    let text: String = blocks.sizes.iter().map(|size| format!("{size}\n")).collect();
    Ok(out.write_all(text.as_bytes())?)
}
