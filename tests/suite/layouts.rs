//! A known mesh, load or matrix in a random layout is read rightly, or refused with a flag that then gives it.

use crate::graphs::generator;
use crate::helpers::{Folder, REAL, Run};
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, RngExt};

/// $LAYOUT_CASES asks for a longer run.
fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("LAYOUT_CASES").map_or(150, |cases| cases.parse().unwrap())
}

/// How any table is written.
#[derive(Debug)]
struct Style {
    separator: &'static str,
    title: Option<&'static str>,
    has_heading: bool,
    line_end: &'static str,
    last_comment: &'static str,
    base: usize,
}

impl Style {
    fn random(random: &mut impl Rng) -> Self {
        let titles = ["Grid 3x1 stiffness", "Results of run 7 on the fine mesh", "BRACKET", "# 12 3 4"];
        Self {
            separator: [" ", "   ", "\t", ",", ", ", ";"].choose(random).unwrap(),
            title: titles.choose(random).copied().filter(|_| random.random_bool(0.4)),
            has_heading: random.random_bool(0.3),
            line_end: ["\n", "\r\n"].choose(random).unwrap(),
            last_comment: ["", "# the end\n"].choose(random).unwrap(),
            base: usize::from(random.random_bool(0.7)),
        }
    }

    fn write(&self, names: &[String], lines: impl Iterator<Item = String>) -> String {
        let heading = self.has_heading.then(|| names.join(self.separator));
        let lines = self.title.map(String::from).into_iter().chain(heading).chain(lines);
        (lines.map(|line| line + "\n").collect::<String>() + self.last_comment).replace('\n', self.line_end)
    }
}

/// Runs the command, and adds each of the true flags that a refusal names. Also tells whether any was needed.
fn run_until_read(folder: &Folder, command: &str, mut flags: Vec<String>, input: &str) -> (Run, bool) {
    let mut command = command.to_owned();
    let count = flags.len();
    loop {
        let run = folder.run(&command);
        if run.status == 0 {
            return (run, flags.len() < count);
        }
        let named = flags.iter().position(|flag| run.stderr.contains(flag.split(' ').next().unwrap()));
        let named = named.unwrap_or_else(|| panic!("{command}\n{input}\nno flag is named in {}", run.stderr));
        command = format!("{command} {}", flags.remove(named));
    }
}

/// Bars, triangles, quadrangles or bricks of 20 nodes in two rows, whose nodes count from 0.
fn mesh(random: &mut impl Rng) -> Vec<Vec<usize>> {
    let length = *[1, 2, 3, 8, 30].choose(random).unwrap();
    let squares = || (0..length).flat_map(|x| [3 * x, 3 * x + 1]).map(|at| [at, at + 3, at + 4, at + 1]);
    let mut elements: Vec<Vec<usize>> = match random.random_range(0..4) {
        0 => (0..2 * length).map(|at| vec![at, at + 1]).collect(),
        1 => squares().flat_map(|[a, b, c, d]| [vec![a, b, c], vec![a, c, d]]).collect(),
        2 => squares().map(Vec::from).collect(),
        _ => (0..2 * length).map(|at| (12 * at..12 * at + 20).collect()).collect(),
    };
    if random.random_bool(0.7) {
        let mut numbers: Vec<usize> = (0..=*elements.iter().flatten().max().unwrap()).collect();
        numbers.shuffle(random);
        elements.iter_mut().flatten().for_each(|node| *node = numbers[*node]);
        elements.shuffle(random);
    }
    elements
}

/// The named columns that stand before the nodes, and those after them.
type Extras = [Vec<(&'static str, Vec<String>)>; 2];

fn extras(count: usize, random: &mut impl Rng) -> Extras {
    let mut ids: Vec<usize> = match random.random_range(0..4) {
        0 => (1..=count).map(|id| 1000 + 10 * id).collect(),
        _ => (1..=count).collect(),
    };
    if random.random_bool(0.2) {
        ids.shuffle(random);
    }
    let mut extras = Extras::default();
    if random.random_bool(0.6) {
        extras[0].push(("id", ids.iter().map(ToString::to_string).collect()));
    }
    if random.random_bool(0.4) {
        let kinds = random.random_range(1..=2);
        let materials = (0..count).map(|element| (1 + element * kinds / count).to_string()).collect();
        extras[random.random_range(0..2)].push(("material", materials));
    }
    if random.random_bool(0.3) {
        extras[1].push(("t", vec!["0.25".into(); count]));
    }
    extras
}

#[test]
fn only_the_nodes_of_a_mesh_are_renumbered() {
    let mut refused = 0;
    for seed in seeds() {
        let random = &mut generator(seed);
        let style = Style::random(random);
        let elements = mesh(random);
        let [before, after] = extras(elements.len(), random);
        let corners = elements[0].len();
        let cells_a_line = if corners == 20 { *[8, 11, 16, 99].choose(random).unwrap() } else { 99 };
        let mark = if style.separator.contains(',') && random.random_bool(0.7) { ",\n" } else { "\n" };
        let names: Vec<String> = (before.iter().map(|column| column.0.to_owned()))
            .chain((1..=corners).map(|corner| format!("n{corner}")))
            .chain(after.iter().map(|column| column.0.to_owned()))
            .collect();
        let table = |number_of: &dyn Fn(usize) -> usize| {
            let record = |(row, nodes): (usize, &Vec<usize>)| {
                let cells: Vec<String> = (before.iter().map(|column| column.1[row].clone()))
                    .chain(nodes.iter().map(|&node| (number_of(node) + style.base).to_string()))
                    .chain(after.iter().map(|column| column.1[row].clone()))
                    .collect();
                cells.chunks(cells_a_line).map(|line| line.join(style.separator)).collect::<Vec<_>>().join(mark)
            };
            style.write(&names, elements.iter().enumerate().map(record))
        };
        let input = table(&|node| node);
        let folder = Folder::with(&input);
        let mut flags = vec![
            format!("--node-columns {}-{}", before.len() + 1, before.len() + corners),
            format!("--lines-per-element {}", names.len().div_ceil(cells_a_line)),
            format!("--header-lines {}", usize::from(style.title.is_some()) + usize::from(style.has_heading)),
        ];
        flags.extend((style.base == 0).then(|| "--zero-based".into()));
        let command = "in.mtx out.txt --format elements --effort least";
        let (run, needed_flag) = run_until_read(&folder, command, flags, &input);
        refused += u64::from(needed_flag);

        let old_of_new = folder.numbers("out.perm");
        let new_of = |old: usize| old_of_new.iter().position(|&own| own == old + 1).unwrap_or(usize::MAX / 2);
        let words = |text: &str| {
            text.replace(',', ", ").split(' ').filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
        };
        let is_right = words(&folder.text("out.txt")) == words(&table(&new_of));
        assert!(is_right, "seed {seed}\n{input}\n{}\n{}", folder.text("out.txt"), run.stderr);
    }
    assert!(4 * refused < seeds().end, "{refused} tables needed a flag");
}

#[test]
fn a_load_is_solved_for_as_it_was_meant() {
    let mut refused = 0;
    for seed in seeds() {
        let random = &mut generator(seed);
        let style = Style::random(random);
        let rows = *[2, 3, 5, 40].choose(random).unwrap();
        let layout = *["columns", "indexed", "triplets"].choose(random).unwrap();
        let count = random.random_range(1..=3);
        let fraction = *[0.0, 0.5].choose(random).unwrap();
        let mut value = |_| f64::from(random.random_range(-99..99) * 7 + 1000) + fraction;
        let loads: Vec<Vec<f64>> = (0..rows).map(|_| (0..count).map(&mut value).collect()).collect();
        let mut names: Vec<String> = (1..=count).map(|load| format!("f{load}")).collect();
        let mut cells = loads.clone();
        if layout == "indexed" {
            names.insert(0, "node".into());
            cells.iter_mut().enumerate().for_each(|(row, line)| line.insert(0, (row + style.base) as f64));
        } else if layout == "triplets" {
            names = ["row", "col", "value"].map(String::from).into();
            let entry = |(i, j): (usize, usize)| vec![(i + style.base) as f64, (j + style.base) as f64, loads[i][j]];
            cells = (0..count).flat_map(|j| (0..rows).map(move |i| (i, j))).map(entry).collect();
        }
        let line = |cells: &Vec<f64>| cells.iter().map(f64::to_string).collect::<Vec<_>>().join(style.separator);
        let input = style.write(&names, cells.iter().map(line));
        let identity: String = (1..=rows).map(|row| format!("{row} {row} 1\n")).collect();
        let folder = Folder::with(format!("{REAL}{rows} {rows} {rows}\n{identity}"));
        folder.write("f", &input);
        let flags = vec![format!("--load-layout {layout}")];
        let (run, needed_flag) = run_until_read(&folder, "solve in.mtx f -", flags, &input);
        refused += u64::from(needed_flag);
        let numbers = |line: &str| line.split(' ').map(|word| word.parse().unwrap()).collect::<Vec<f64>>();
        assert_eq!(run.stdout.lines().map(numbers).collect::<Vec<_>>(), loads, "seed {seed}\n{input}");
    }
    assert!(4 * refused < seeds().end, "{refused} tables needed a flag");
}

#[test]
fn a_matrix_keeps_all_its_entries() {
    let mut refused = 0;
    for seed in seeds() {
        let random = &mut generator(seed);
        let style = Style::random(random);
        let size: usize = *[2, 3, 4, 5, 40].choose(random).unwrap();
        let fraction = *[0.0, 0.5].choose(random).unwrap();
        let places = (0..size).flat_map(|j| (0..size).map(move |i| (i, j))).filter(|(i, j)| i.abs_diff(*j) < 2);
        let mut entries: Vec<(usize, usize, f64)> =
            places.map(|(i, j)| (i, j, f64::from(random.random_range(1..9)) + fraction)).collect();
        let expected: Vec<String> =
            entries.iter().map(|(i, j, value)| format!("{} {} {value}", i + 1, j + 1)).collect();
        let is_dense = random.random_bool(0.3);
        let input = if is_dense {
            let value = |i, j| entries.iter().find(|entry| (entry.0, entry.1) == (i, j)).map_or(0.0, |entry| entry.2);
            let line = |i| (0..size).map(|j| value(i, j).to_string()).collect::<Vec<_>>().join(style.separator);
            style.write(&(1..=size).map(|column| format!("V{column}")).collect::<Vec<_>>(), (0..size).map(line))
        } else {
            entries.shuffle(random);
            let line = |(i, j, value): &(usize, usize, f64)| {
                [(i + style.base).to_string(), (j + style.base).to_string(), value.to_string()].join(style.separator)
            };
            style.write(&["row", "col", "value"].map(String::from), entries.iter().map(line))
        };
        let folder = Folder::with("");
        folder.write("A.txt", &input);
        let mut flags = vec![
            format!("--format {}", if is_dense { "dense" } else { "triplets" }),
            format!("--header-lines {}", usize::from(style.title.is_some()) + usize::from(style.has_heading)),
        ];
        flags.extend((style.base == 0 && !is_dense).then(|| "--zero-based".into()));
        let (_, needed_flag) = run_until_read(&folder, "A.txt out.mtx --start input --refine none", flags, &input);
        refused += u64::from(needed_flag && style.base == 1);
        let text = folder.text("out.mtx");
        let written: Vec<&str> = text.lines().filter(|line| !line.starts_with('%')).skip(1).collect();
        assert_eq!(written, expected, "seed {seed}\n{input}");
    }
    assert!(4 * refused < seeds().end, "{refused} tables needed a flag");
}
