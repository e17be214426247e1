//! Fortran formats, such as `(16I5)` or `(1P,4(1X,E15.8))`: where the fields of each line lie.

/// Repeats and nesting may spell out at most this many descriptors.
const MOST_DESCRIPTORS: usize = 1 << 16;
const MOST_DEPTH: usize = 8;

/// One field of a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Slot {
    pub start: usize,
    pub width: usize,
    /// Where the decimal point lies in a field that has none.
    pub decimals: u8,
    /// `kP` divides a field without an exponent by 10^k.
    pub scale: i8,
}

#[derive(Clone, Copy)]
enum Descriptor {
    Number { width: usize, decimals: u8 },
    Scale(i8),
    Move(isize),
    Column(usize),
    NextLine,
}

#[derive(Debug)]
pub(crate) struct Format {
    first: Vec<Vec<Slot>>,
    /// A format that is used up starts again at its last outermost group.
    repeated: Vec<Vec<Slot>>,
}

impl Format {
    /// The formats on a line, each in parentheses, up to the first that is not valid.
    pub fn parse_all(line: &[u8]) -> Vec<Self> {
        let text: Vec<u8> =
            line.iter().filter(|byte| !byte.is_ascii_whitespace()).map(u8::to_ascii_uppercase).collect();
        let mut rest = &text[..];
        let mut next = || {
            rest = &rest[rest.iter().position(|&byte| byte == b'(')? + 1..];
            let (descriptors, restart) = parse_group(&mut rest, 0)?;
            let mut scale = 0;
            let first = lay_out(&descriptors, &mut scale);
            let repeated = lay_out(&descriptors[restart..], &mut scale);
            repeated.iter().any(|line| !line.is_empty()).then_some(Self { first, repeated })
        };
        // A Harwell-Boeing header has at most four formats.
        std::iter::from_fn(&mut next).take(4).collect()
    }

    /// The fields of each line in turn, without end.
    pub fn lines(&self) -> impl Iterator<Item = &[Slot]> {
        self.first.iter().chain(self.repeated.iter().cycle()).map(Vec::as_slice).filter(|slots| !slots.is_empty())
    }
}

/// Spells out what follows an opening parenthesis, up to its match. Also says where its last group starts.
fn parse_group(text: &mut &[u8], depth: usize) -> Option<(Vec<Descriptor>, usize)> {
    let (mut all, mut restart) = (Vec::new(), 0);
    while !text.is_empty() && !skip(text, ")") {
        let is_negative = !skip(text, "+") && skip(text, "-");
        let count = number(text);
        let repeated = if skip(text, "(") {
            restart = all.len();
            (depth < MOST_DEPTH).then(|| parse_group(text, depth + 1))??.0
        } else if skip(text, "P") {
            all.push(Descriptor::Scale(i8::try_from(count?).ok()? * if is_negative { -1 } else { 1 }));
            continue;
        } else {
            parse_descriptor(text)?.into_iter().collect()
        };
        let count = count.unwrap_or(1);
        (count > 0 && all.len() + count * repeated.len() <= MOST_DESCRIPTORS).then_some(())?;
        all.extend(repeated.repeat(count));
    }
    Some((all, restart))
}

/// Returns `Some(None)` for a descriptor that means nothing on input.
fn parse_descriptor(text: &mut &[u8]) -> Option<Option<Descriptor>> {
    let mut any = |names: &[&str]| names.iter().any(|name| skip(text, name));
    Some(Some(match () {
        () if any(&[",", ":", "SP", "SS", "S", "BN", "BZ"]) => return Some(None),
        () if any(&["X"]) => Descriptor::Move(1),
        () if any(&["/"]) => Descriptor::NextLine,
        () if any(&["TR"]) => Descriptor::Move(number(text)? as isize),
        () if any(&["TL"]) => Descriptor::Move(-(number(text)? as isize)),
        () if any(&["T"]) => Descriptor::Column(number(text)?.checked_sub(1)?),
        () if any(&["ES", "EN", "I", "E", "D", "F", "G"]) => {
            let width = number(text).filter(|&width| width > 0)?;
            let decimals = if skip(text, ".") { u8::try_from(number(text)?).ok()? } else { 0 };
            if skip(text, "E") {
                number(text)?;
            }
            Descriptor::Number { width, decimals }
        }
        () => return None,
    }))
}

fn lay_out(descriptors: &[Descriptor], scale: &mut i8) -> Vec<Vec<Slot>> {
    let mut lines = Vec::new();
    let mut slots = Vec::new();
    let mut start = 0usize;
    for &descriptor in descriptors {
        match descriptor {
            Descriptor::Number { width, decimals } => {
                slots.push(Slot { start, width, decimals, scale: *scale });
                start += width;
            }
            Descriptor::Scale(power) => *scale = power,
            Descriptor::Move(by) => start = start.saturating_add_signed(by),
            Descriptor::Column(column) => start = column,
            Descriptor::NextLine => {
                lines.push(std::mem::take(&mut slots));
                start = 0;
            }
        }
    }
    lines.push(slots);
    lines
}

fn skip(text: &mut &[u8], prefix: &str) -> bool {
    text.strip_prefix(prefix.as_bytes()).map(|rest| *text = rest).is_some()
}

fn number(text: &mut &[u8]) -> Option<usize> {
    let (digits, rest) = text.split_at(text.iter().take_while(|byte| byte.is_ascii_digit()).count());
    let value: u16 = str::from_utf8(digits).ok()?.parse().ok()?;
    *text = rest;
    Some(value.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The start and the scale of each field, on the first two lines.
    fn layout(format: &str) -> Vec<Vec<(usize, i8)>> {
        let line = |slots: &[Slot]| slots.iter().map(|slot| (slot.start, slot.scale)).collect();
        Format::parse_all(format.as_bytes()).iter().flat_map(|format| format.lines().take(2).map(line)).collect()
    }

    #[test]
    fn groups_repeat_and_the_last_one_restarts() {
        assert_eq!(layout("(2(1PE16.8))"), [[(0, 1), (16, 1)]; 2]);
        assert_eq!(layout("(SP,2(1X,2(I3)))"), [[(1, 0), (4, 0), (8, 0), (11, 0)]; 2]);
        assert_eq!(layout("(-1p, 2x, 2(f5.1))"), [[(2, -1), (7, -1)], [(0, -1), (5, -1)]]);
        assert_eq!(layout("(T5,I2/I2,TR1,I2)"), [vec![(4, 0)], vec![(0, 0), (3, 0)]]);
        for faulty in ["(3X)", "(0I5)", "(I)", "(A8)", "(999(999(999I1)))", "((((((((((I1))))))))))"] {
            assert!(layout(faulty).is_empty(), "{faulty}");
        }
    }
}
