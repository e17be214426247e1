//! A reader's complaint, before it is given the file's name.

use crate::error::Error;

/// A message quotes at most this many characters of the file.
const MOST_QUOTED: usize = 40;

#[derive(Clone, Debug)]
pub(crate) struct Fault {
    pub line: Option<u64>,
    pub cause: String,
    /// The member of an archive in which it lies.
    member: Option<String>,
    /// Two layouts fit, and the cause says all that there is to say about them.
    pub is_ambiguity: bool,
}

pub(crate) type Parsed<T> = Result<T, Fault>;

impl Fault {
    pub fn at(line: u64, cause: impl Into<String>) -> Self {
        Self { line: Some(line), cause: cause.into(), member: None, is_ambiguity: false }
    }

    pub fn near(line: Option<u64>, cause: impl Into<String>) -> Self {
        Self { line, ..Self::whole(cause) }
    }

    pub fn whole(cause: impl Into<String>) -> Self {
        Self { line: None, cause: cause.into(), member: None, is_ambiguity: false }
    }

    /// The same fault with a remark in parentheses.
    pub fn noting(self, remark: &str) -> Self {
        if self.is_ambiguity { self } else { Self { cause: format!("{} ({remark})", self.cause), ..self } }
    }

    /// The message, for a caller who names the file.
    pub fn with_line(self) -> String {
        self.line.map(|line| format!("line {line}: ")).unwrap_or_default() + &self.cause
    }

    pub fn in_member(self, member: &str) -> Self {
        Self { member: self.member.or_else(|| Some(member.into())), ..self }
    }

    pub fn in_file(self, file: &str) -> Error {
        let file = self.member.map_or_else(|| file.to_owned(), |member| format!("{file} ({member})"));
        Error::Input { file, line: self.line, cause: self.cause }
    }
}

impl From<std::io::Error> for Fault {
    fn from(error: std::io::Error) -> Self {
        Self::whole(error.to_string())
    }
}

/// Returns a fault at a line, with a formatted cause.
macro_rules! refuse {
    ($line:expr, $($cause:tt)+) => {
        return Err($crate::io::fault::Fault::at($line, format!($($cause)+)))
    };
}
pub(crate) use refuse;

/// Text of the file, made short and harmless to a terminal.
pub(crate) fn quote(text: &[u8]) -> String {
    let text = String::from_utf8_lossy(text.trim_ascii());
    let shown: String = text.chars().take(MOST_QUOTED).flat_map(char::escape_debug).collect();
    format!("'{shown}{}'", if text.chars().nth(MOST_QUOTED).is_some() { "..." } else { "" })
}
