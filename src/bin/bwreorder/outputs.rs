//! Output files: written beside their targets, and renamed only when all of them are complete.

use crate::failure::Failure;
use crate::input::is_standard_stream;
use crate::interrupt;
use flate2::Compression;
use flate2::write::GzEncoder;
use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

/// The longest chain of symbolic links that Linux follows.
const MOST_LINKS: usize = 40;

/// The outputs of one run. Dropping them leaves every existing file as it was.
pub struct Outputs<Role> {
    list: Vec<Output<Role>>,
}

struct Output<Role> {
    role: Role,
    /// As the user gave it.
    path: PathBuf,
    sink: Sink,
}

enum Sink {
    StandardOutput,
    /// A device or a pipe, which is written through. Opening a pipe waits for its reader, so that is put off.
    Stream,
    File {
        temporary: NamedTempFile,
        target: PathBuf,
        replaces: bool,
    },
}

impl<Role: Copy> Outputs<Role> {
    /// Makes sure that every output can be created, and that no two are the same.
    pub fn prepare(wanted: impl IntoIterator<Item = (Role, PathBuf)>) -> Result<Self, Failure> {
        let mut outputs = Self { list: Vec::new() };
        wanted.into_iter().try_for_each(|(role, path)| outputs.add(role, path))?;
        Ok(outputs)
    }

    pub fn add(&mut self, role: Role, path: PathBuf) -> Result<(), Failure> {
        let sink = Sink::prepare(&path).map_err(|error| Failure::cannot("write", &path, error))?;
        if let Some(earlier) = self.list.iter().find(|earlier| earlier.sink.collides_with(&sink)) {
            let (first, second) = (earlier.path.display(), path.display());
            return Err(Failure::Usage(format!(
                "two outputs would go to the same place, {first} and {second}; give each its own name"
            )));
        }
        self.list.push(Output { role, path, sink });
        Ok(())
    }

    /// Refuses to write over an input, unless `may_replace` says so of the output's role.
    pub fn protect(&self, input: &Path, may_replace: impl Fn(Role) -> bool) -> Result<(), Failure> {
        let real = fs::canonicalize(input).ok().filter(|_| !is_standard_stream(input));
        let overwrites =
            |output: &&Output<Role>| matches!(&output.sink, Sink::File { target, .. } if Some(target) == real.as_ref());
        match self.list.iter().filter(overwrites).find(|output| !may_replace(output.role)) {
            Some(output) => Err(Failure::Usage(format!(
                "writing {} would destroy that input; give the output another name",
                output.path.display()
            ))),
            None => Ok(()),
        }
    }

    pub fn takes_standard_output(&self) -> bool {
        self.list.iter().any(|output| matches!(output.sink, Sink::StandardOutput))
    }

    pub fn names(&self) -> Vec<String> {
        self.list.iter().map(|output| output.path.display().to_string()).collect()
    }

    /// Fills each output through `content`, and then puts all files in place.
    pub fn write(
        mut self,
        content: impl Fn(Role, &Path, &mut dyn Write) -> bwreorder::Result<()>,
    ) -> Result<(), Failure> {
        // What goes into a pipe cannot be taken back, so pipes come last.
        self.list.sort_by_key(|output| !matches!(output.sink, Sink::File { .. }));
        for Output { role, path, sink } in &mut self.list {
            sink.fill(path, |out| content(*role, path, out)).map_err(|error| Failure::cannot("write", path, error))?;
        }
        let _no_abort = interrupt::state();
        // The matrix is named first and renamed last: it may be the input, and needs its permutation.
        for Output { path, sink, .. } in self.list.into_iter().rev() {
            if let Sink::File { temporary, target, .. } = sink {
                temporary.persist(target).map_err(|error| Failure::cannot("write", &path, error.error))?;
            }
        }
        Ok(())
    }
}

impl Sink {
    fn prepare(path: &Path) -> io::Result<Self> {
        let existing = fs::metadata(path).ok();
        match &existing {
            _ if is_standard_output(path) => return Ok(Self::StandardOutput),
            Some(metadata) if metadata.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
            Some(metadata) if !metadata.is_file() => return Ok(Self::Stream),
            // Renaming would get round a file's write protection.
            Some(_) => drop(File::options().write(true).open(path)?),
            None if path.to_string_lossy().ends_with(std::path::is_separator) => {
                return Err(io::ErrorKind::IsADirectory.into());
            }
            None => {}
        }
        let target = resolve(path)?;
        let mut state = interrupt::state();
        let folder = target.parent().unwrap_or(Path::new("."));
        // Unlike tempfile's default, `create_new` gives the permissions that any new file would get.
        let temporary = tempfile::Builder::new()
            .prefix(".bwreorder-")
            .suffix(".tmp")
            .make_in(folder, |path| File::create_new(path))?;
        state.temporaries.push(temporary.path().to_owned());
        if let Some(metadata) = &existing {
            temporary.as_file().set_permissions(metadata.permissions())?;
        }
        Ok(Self::File { temporary, target, replaces: existing.is_some() })
    }

    fn collides_with(&self, other: &Sink) -> bool {
        match (self, other) {
            (Self::StandardOutput, Self::StandardOutput) => true,
            (Self::File { target, .. }, Self::File { target: other, .. }) => target == other,
            _ => false,
        }
    }

    fn fill(
        &mut self,
        path: &Path,
        content: impl FnOnce(&mut dyn Write) -> bwreorder::Result<()>,
    ) -> bwreorder::Result<()> {
        let mut out = BufWriter::new(match self {
            Self::StandardOutput => Box::new(io::stdout().lock()) as Box<dyn Write>,
            Self::Stream => Box::new(File::options().write(true).open(path)?),
            Self::File { temporary, .. } => Box::new(temporary.as_file()),
        });
        if is_gzip(path) {
            let mut packer = BufWriter::new(GzEncoder::new(&mut out, Compression::default()));
            content(&mut packer)?;
            packer.into_inner().map_err(io::Error::from)?.finish()?;
        } else {
            content(&mut out)?;
        }
        out.flush()?;
        drop(out);
        // The old content is about to go, so the new must have reached the disk.
        if let Self::File { temporary, replaces: true, .. } = self {
            temporary.as_file().sync_all()?;
        }
        Ok(())
    }
}

/// The real place of a file that need not exist yet, at the end of any symbolic links.
fn resolve(path: &Path) -> io::Result<PathBuf> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..MOST_LINKS {
        let (Some(folder), Some(name)) = (path.parent(), path.file_name()) else {
            return Err(io::ErrorKind::IsADirectory.into());
        };
        match fs::read_link(&path) {
            Ok(link) => path = folder.join(link),
            Err(error) if error.kind() == io::ErrorKind::InvalidFilename => return Err(error),
            Err(_) => return Ok(fs::canonicalize(folder)?.join(name)),
        }
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

fn is_standard_output(path: &Path) -> bool {
    is_standard_stream(path)
        || ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"].iter().any(|name| path == Path::new(name))
}

/// Whether an output is, or will be, an ordinary file, beside which others can go.
pub fn is_ordinary_file(path: &Path) -> bool {
    !is_standard_output(path) && fs::metadata(path).as_ref().map_or(true, Metadata::is_file)
}

fn is_gzip(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"))
}

fn without_gzip(path: &Path) -> PathBuf {
    if is_gzip(path) { path.with_extension("") } else { path.to_owned() }
}

/// Whether the name ends in this extension, perhaps followed by `.gz`.
pub fn has_extension(path: &Path, extension: &str) -> bool {
    without_gzip(path).extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// `out.perm` for `out.mtx` and for `out.mtx.gz`. A name like `mesh.v2` keeps its ending.
pub fn companion(path: &Path, extension: &str) -> PathBuf {
    let path = without_gzip(path);
    let has_format = path.extension().is_some_and(|own| own.as_encoded_bytes().iter().all(u8::is_ascii_alphabetic));
    if has_format { path.with_extension(extension) } else { path.with_added_extension(extension) }
}
