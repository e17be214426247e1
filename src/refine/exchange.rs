//! Lowers the profile by moving one column at a time to its best position nearby, as Hager (2002) does.
//!
//! Each row's first entry is in the column of its leader. So the profile is a constant less
//! Σ (rows that v leads) · position(v). Moving a column past another changes that by counts at hand, and a look
//! at one more position is O(1). Unlike in the paper, a column may stand for many.
//!
//! Say u leads three rows and v, just after it, leads one. If they share no row, swapping them makes three rows
//! start a column later and one a column earlier, and the profile falls by 2. A row that they share passes from one
//! to the other: there v is u's *rival*.

use crate::graph::Rows;
use crate::permutation::invert;
use crate::support::meter::{Meter, VERTEX_WORK};

/// A column looks as far each way as its rows begin, up to this many positions.
const MOST_REACH: usize = 3000;
/// It looks at least as far as its share of `LOOKS_PER_PASS`, kept within these limits.
const LEAST_REACHES: (usize, usize) = (16, 500);
const LOOKS_PER_PASS: usize = 1_000_000;

/// Makes up to this many passes over the columns, and fewer if they stop gaining. Returns the gain.
pub(crate) fn exchange(rows: &Rows, order: &mut [u32], passes: usize, meter: &mut Meter) -> u64 {
    let reach = (LOOKS_PER_PASS / rows.len()).clamp(LEAST_REACHES.0, LEAST_REACHES.1);
    let mut state = State::new(rows, order);
    meter.spend(rows.columns.sweep_work());
    let mut total = 0;
    for pass in 0..passes {
        let mut gain = 0;
        for column in 0..rows.len() as u32 {
            if meter.is_over() {
                return total + gain;
            }
            gain += state.improve(column, reach, pass % 2 == 0, meter);
        }
        total += gain;
        if gain == 0 && pass > 0 {
            break;
        }
    }
    total
}

/// What stands at one position.
#[derive(Clone, Copy)]
struct Place {
    column: u32,
    weight: i32,
    /// How many rows it leads.
    led: i32,
}

struct BestMove {
    to: usize,
    gain: i64,
    /// The places that were looked at to find it.
    looked: usize,
}

struct State<'a> {
    rows: &'a Rows,
    order: &'a mut [u32],
    places: Vec<Place>,
    position: Vec<u32>,
    leader: Vec<u32>,
    /// For each row of the moving column: the position of its earliest other column, and the row.
    rivals: Vec<(u32, u32)>,
}

impl Drop for State<'_> {
    fn drop(&mut self) {
        self.order.iter_mut().zip(&self.places).for_each(|(column, place)| *column = place.column);
    }
}

impl<'a> State<'a> {
    fn new(rows: &'a Rows, order: &'a mut [u32]) -> Self {
        let position = invert(order);
        let place = |&column: &u32| Place {
            column,
            weight: rows.rows.weight(column) as i32,
            led: rows.own[column as usize] as i32,
        };
        let mut places: Vec<Place> = order.iter().map(place).collect();
        let lead = |row: u32| {
            let first = &mut places[rows.columns.neighbour_range(row, &position).0 as usize];
            first.led += rows.columns.weight(row) as i32;
            first.column
        };
        let leader = rows.columns.vertices().map(lead).collect();
        Self { rows, order, places, position, leader, rivals: Vec::new() }
    }

    /// Makes the best move of `column`, and returns its gain. On one side an equal position counts as better,
    /// which keeps the order moving on plateaus.
    fn improve(&mut self, column: u32, reach: usize, prefers_earlier: bool, meter: &mut Meter) -> u64 {
        let from = self.position[column as usize] as usize;
        self.find_rivals(column, meter);
        let (before, after) = self.rivals.split_at(self.rivals.partition_point(|rival| (rival.0 as usize) < from));
        let mut best = BestMove { to: from, gain: 0, looked: 0 };
        self.look::<true>(from, before.iter().rev(), reach, prefers_earlier, &mut best);
        self.look::<false>(from, after.iter(), reach, !prefers_earlier, &mut best);
        meter.spend((best.looked + from.abs_diff(best.to)) as u64 + 4 * VERTEX_WORK);
        if best.to != from {
            self.relocate(column, from, best.to);
        }
        best.gain as u64
    }

    /// Slides the column at `from` past one place after another, towards the start if `BACK`, and keeps the best
    /// stop. `rivals` are those on that side, the nearest first.
    ///
    /// Invariant: having passed `passed` places, the column leads `own` rows, and the profile has fallen by `gain`.
    /// `own` changes only at a rival, so the places between two rivals are one tight loop.
    fn look<'r, const BACK: bool>(
        &self,
        from: usize,
        mut rivals: impl Iterator<Item = &'r (u32, u32)>,
        reach: usize,
        takes_ties: bool,
        best: &mut BestMove,
    ) {
        let (weight, mut own) = (i64::from(self.places[from].weight), i64::from(self.places[from].led));
        let most = MOST_REACH.min(if BACK { from } else { self.places.len() - 1 - from });
        let mut passed = 0;
        let mut limit = reach.min(most);
        let mut gain = 0;
        while passed < most {
            let next = rivals.next().map(|&(rival, row)| (from.abs_diff(rival as usize), rival as usize, row));
            // While sliding on pays for a column of its size, it is worth reaching the next rival.
            if let Some((distance, ..)) = next
                && (if BACK { own <= weight } else { own >= weight })
            {
                limit = limit.max(distance).min(most);
            }
            let stop = next.map_or(limit, |(distance, ..)| limit.min(distance - 1)).max(passed);
            let mut pass = |to: usize, place: &Place| {
                // The rows that the one in front leads start earlier, and those of the other later.
                let forward = own * i64::from(place.weight) - i64::from(place.led) * weight;
                gain += if BACK { -forward } else { forward };
                if gain + i64::from(takes_ties) > best.gain {
                    (best.gain, best.to) = (gain, to);
                }
            };
            let stretch = if BACK { from - stop..from - passed } else { from + 1 + passed..from + 1 + stop };
            let places = stretch.clone().zip(&self.places[stretch]);
            if BACK {
                places.rev().for_each(|(to, place)| pass(to, place));
            } else {
                places.for_each(|(to, place)| pass(to, place));
            }
            passed = stop;

            let Some((_, rival, row)) = next.filter(|&(distance, ..)| distance <= limit) else { break };
            let count = i64::from(self.rows.columns.weight(row));
            if BACK {
                // It takes the row over, which still starts where it did. This takes back what the next stretch
                // will count for it.
                gain += count * (i64::from(self.places[rival].weight) - weight);
                own += count;
            } else {
                own -= count;
            }
        }
        best.looked += passed;
    }

    fn find_rivals(&mut self, column: u32, meter: &mut Meter) {
        self.rivals.clear();
        for &row in self.rows.rows.neighbours(column) {
            let mut rival = self.position[self.leader[row as usize] as usize];
            if self.leader[row as usize] == column {
                let others = self.rows.columns.neighbours(row).iter().filter(|&&other| other != column);
                rival = others.map(|&other| self.position[other as usize]).min().expect("a listed row has two columns");
                meter.spend(self.rows.columns.degree(row) as u64 + VERTEX_WORK);
            }
            self.rivals.push((rival, row));
        }
        self.rivals.sort_unstable_by_key(|rival| rival.0);
        meter.spend(8 * self.rivals.len() as u64);
    }

    fn relocate(&mut self, column: u32, from: usize, to: usize) {
        for &(rival, row) in &self.rivals {
            let leads = if to < from { to <= rival as usize } else { to < rival as usize };
            let new_leader = if leads { column } else { self.places[rival as usize].column };
            let old_leader = std::mem::replace(&mut self.leader[row as usize], new_leader);
            self.places[self.position[old_leader as usize] as usize].led -= self.rows.columns.weight(row) as i32;
            self.places[self.position[new_leader as usize] as usize].led += self.rows.columns.weight(row) as i32;
        }
        let span = from.min(to)..=from.max(to);
        self.places[span.clone()].rotate_left(if to < from { from - to } else { 1 });
        span.for_each(|index| self.position[self.places[index].column as usize] = index as u32);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::halve;
    use crate::metrics::profile;
    use crate::support::meter::Stop;
    use crate::support::random::stream;
    use crate::testing::{connected_graph, shuffled};

    #[test]
    fn the_gain_is_the_true_fall_in_profile() {
        for seed in 0..8 {
            let graph = connected_graph(600, 0.002, seed);
            let mut order = shuffled(600, seed);
            let before = profile(&graph, &order);
            let gain = exchange(&Rows::of(&graph), &mut order, 9, &mut Stop::default().meter(u64::MAX));
            assert!(gain > 0);
            assert_eq!(profile(&graph, &order), before - gain);

            let (clusters, _) = halve(&graph, None, &mut stream(seed, 0));
            let rows = Rows::of(&graph).clustered(&clusters);
            let mut order = shuffled(clusters.count, seed);
            let before = rows.reach(&order);
            let gain = exchange(&rows, &mut order, 9, &mut Stop::default().meter(u64::MAX));
            assert_eq!(rows.reach(&order), before - gain);
        }
    }
}
