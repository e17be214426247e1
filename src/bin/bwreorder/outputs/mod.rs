//! The outputs of one run: checked before the search, and put in place only when all of them are complete.

mod access;
mod names;
mod place;
mod replacement;
mod system;

pub use names::{companion, has_extension};
pub use place::is_ordinary_file;

use crate::failure::Failure;
use crate::input::is_standard_stream;
use crate::process::abort;
use place::{Place, STANDARD_OUTPUT};
use replacement::Replacement;
use same_file::Handle;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

/// The outputs of a run. Dropping them leaves every existing file as it was.
pub struct Outputs<Role> {
    list: Vec<Output<Role>>,
}

struct Output<Role> {
    role: Role,
    /// The path as the user gave it.
    path: PathBuf,
    place: Place,
    /// The ordinary file that is there now, whatever its name.
    identity: Option<Handle>,
    /// Anything but an ordinary file is written through. Opening a pipe waits for its reader, so that is put off.
    replacement: Option<Replacement>,
}

impl<Role: Copy + PartialEq> Outputs<Role> {
    /// Makes sure that every output can be created, and that no two are the same.
    pub fn prepare(wanted: impl IntoIterator<Item = (Role, PathBuf)>) -> Result<Self, Failure> {
        // All are found before any is opened, or a descriptor of our own could pass for an inherited one.
        let placed = |(role, path): (Role, PathBuf)| Ok((role, place_of(&path)?, path));
        let places: Vec<_> = wanted.into_iter().map(placed).collect::<Result<_, Failure>>()?;
        let mut outputs = Self { list: Vec::new() };
        places.into_iter().try_for_each(|(role, place, path)| outputs.open(role, place, path))?;
        Ok(outputs)
    }

    /// Adds one more output, which must be an ordinary file.
    pub fn add(&mut self, role: Role, path: PathBuf) -> Result<(), Failure> {
        self.open(role, place_of(&path)?, path)
    }

    pub fn remove(&mut self, role: Role) {
        self.list.retain(|output| output.role != role);
    }

    fn open(&mut self, role: Role, place: Place, path: PathBuf) -> Result<(), Failure> {
        let identity = identity(&path, Handle::stdout);
        let collides = |earlier: &&Output<Role>| match (&earlier.place, &place) {
            (Place::File(first), Place::File(second)) => abort::deferred(|| system::is_one_name(first, second)),
            (Place::Descriptor(STANDARD_OUTPUT), Place::Descriptor(_)) => earlier.place == place,
            (Place::File(_), _) | (_, Place::File(_)) => identity.is_some() && earlier.identity == identity,
            _ => false,
        };
        if let Some(earlier) = self.list.iter().find(collides) {
            let first = earlier.path.display();
            let second = path.display();
            return Err(Failure::Usage(format!(
                "two outputs would go to the same place, {first} and {second}; give each its own name"
            )));
        }
        let replacement = match &place {
            Place::File(target) => {
                Some(Replacement::new(target.clone()).map_err(|error| Failure::cannot("write", &path, error))?)
            }
            _ => None,
        };
        self.list.push(Output { role, path, place, identity, replacement });
        Ok(())
    }

    /// Refuses to write over an input, unless `may_replace` says so of the output's role and the input is no archive.
    pub fn protect(&self, input: &Path, may_replace: impl Fn(Role) -> bool) -> Result<(), Failure> {
        let input = identity(input, Handle::stdin);
        for output in self.list.iter().filter(|output| input.is_some() && output.identity == input) {
            let loss = match output.replacement {
                Some(_) if !may_replace(output.role) => "that input",
                Some(_) if File::open(&output.path).is_ok_and(bwreorder::io::is_archive) => {
                    "the archive that is the input"
                }
                Some(_) => continue,
                None => "the input, which is the file behind it",
            };
            let name = output.path.display();
            return Err(Failure::Usage(format!("writing {name} would destroy {loss}; give the output another name")));
        }
        Ok(())
    }

    pub fn takes_standard_output(&self) -> bool {
        self.list.iter().any(|output| output.place == Place::Descriptor(STANDARD_OUTPUT))
    }

    pub fn names(&self) -> Vec<String> {
        self.list.iter().map(|output| output.path.display().to_string()).collect()
    }

    /// Fills each output through `content`, and then puts all files in place.
    pub fn write(
        mut self,
        content: impl Fn(Role, &Path, &mut dyn Write) -> bwreorder::Result<()>,
    ) -> Result<(), Failure> {
        // Windows cannot replace a file that is held open.
        self.list.iter_mut().for_each(|output| output.identity = None);
        // What goes into a pipe cannot be taken back, so pipes come last.
        self.list.sort_by_key(|output| output.replacement.is_none());
        for Output { role, path, place, replacement, .. } in &self.list {
            let file = match (replacement, place) {
                (Some(replacement), _) => replacement.file().and_then(File::try_clone),
                (None, &Place::Descriptor(number)) => place::duplicate(number),
                (None, _) => File::options().append(true).open(path),
            };
            let fill = |file| names::write_as_named(path, file, |out| content(*role, path, out));
            file.map_err(Into::into).and_then(fill).map_err(|error| Failure::cannot("write", path, error))?;
        }
        // The matrix is named first and so put in place last: it may be the input, and needs its permutation.
        let mut files: Vec<_> = self.list.iter_mut().filter_map(|output| output.replacement.as_mut()).collect();
        replacement::commit(&mut files)
            .map_err(|(index, error)| Failure::cannot("write", &self.list[index].path, error))
    }
}

fn place_of(path: &Path) -> Result<Place, Failure> {
    Place::of(path).map_err(|error| Failure::cannot("write", path, error))
}

/// The identity of an ordinary file. Others have none, as opening a pipe would wait. `-` stands for `standard`.
fn identity(path: &Path, standard: fn() -> std::io::Result<Handle>) -> Option<Handle> {
    match is_standard_stream(path) {
        true => standard().ok().filter(|handle| handle.as_file().metadata().is_ok_and(|metadata| metadata.is_file())),
        false => fs::metadata(path).ok().filter(fs::Metadata::is_file).and_then(|_| Handle::from_path(path).ok()),
    }
}
