//! One round of the squeeze: the lower envelope of an ordering, and the ranking by it.
//!
//! A long ordering is cut into slabs, whose envelopes are found side by side. A slab's envelope knows nothing of what
//! lies before the slab, so each slab begins with a run-up through the end of the one before:
//!
//! ```text
//! slab 1   |-------------------|
//! slab 2                 |run-up-------------------|
//! ```
//!
//! There it is shifted to agree with that one on average, and faded in. The cuts depend on the sizes alone.

use crate::graph::{Graph, LowerEnvelope};
use crate::support::meter::{Meter, Work};
use crate::support::parallel;
use std::ops::Range;
use std::sync::Mutex;

/// The run-up is this many bandwidths long. With 8, a long squeeze gains nothing, and 40 gain no more than 20.
const RUN_UP: usize = 20;
/// A slab is at least this many times as long as its run-up.
const LEAST_SLAB: usize = 3;
/// A graph of a lower mean degree is a network. Its branches lag apart, so no one shift makes its slabs agree.
const LEAST_DEGREE: f64 = 3.5;
/// The ranking passes over runs of this many positions if none of their keys concerns it.
const RUN: usize = 2048;

/// The work of one round, without run-ups.
pub(crate) fn round_work(graph: &Graph) -> u64 {
    3 * graph.sweep_work() / 2
}

/// The most slabs that an ordering of this width can be cut into. The number is even, to suit two cores.
pub(crate) fn most_slabs(graph: &Graph, width: u32) -> usize {
    let by_length = graph.rows() / (LEAST_SLAB * RUN_UP * width.max(1) as usize);
    let is_mesh = graph.arc_count() as f64 >= LEAST_DEGREE * graph.len() as f64;
    if is_mesh { (by_length.min(parallel::parts(round_work(graph))) / 2 * 2).max(1) } else { 1 }
}

/// What one thread needs for an envelope. A vertex outside the slab has the value 0, which nothing lowers.
struct Scratch {
    value: Vec<u32>,
    envelope: LowerEnvelope,
}

/// An ordering that is being squeezed, with the arrays that its rounds share.
pub(super) struct Rounds<'a> {
    graph: &'a Graph,
    pub order: Vec<u32>,
    /// The first row at each position, if the graph is weighted, and last the number of rows.
    rows: Vec<u32>,
    slabs: Vec<Range<usize>>,
    run_up: usize,
    rounds: usize,
    /// The envelope by position.
    keys: Vec<u32>,
    /// After a round, the position where each key's vertices end.
    ends: Vec<u32>,
    ranked: Vec<u32>,
    scratches: Mutex<Vec<Scratch>>,
}

impl<'a> Rounds<'a> {
    /// `slabs` must not exceed [`most_slabs`] for this `width`.
    pub fn new(graph: &'a Graph, order: Vec<u32>, width: u32, slabs: usize) -> Self {
        let length = graph.len();
        let run_up = if slabs > 1 { RUN_UP * width as usize * length / graph.rows() } else { 0 };
        Self {
            graph,
            order,
            rows: Vec::new(),
            slabs: vec![Range::default(); slabs],
            rounds: 0,
            run_up,
            keys: vec![0; length],
            ends: Vec::new(),
            ranked: vec![0; length],
            scratches: Mutex::default(),
        }
    }

    pub fn round_work(&self) -> u64 {
        self.work_of(self.order.len() + (self.slabs.len() - 1) * self.run_up)
    }

    fn work_of(&self, positions: usize) -> u64 {
        (u128::from(round_work(self.graph)) * positions as u128 / self.order.len() as u128) as u64
    }

    /// Reverses the order, and ranks it by its lower envelope of the slope `target`. Returns about its new bandwidth.
    pub fn run(&mut self, target: u32, meter: &mut Meter) -> u32 {
        self.order.reverse();
        self.cut();
        self.count_rows();
        let run_ups = self.find_envelopes(target);
        let bounds = self.join_envelopes(&run_ups);
        self.rank(&bounds, target);
        self.count_rows();
        let lengths = self.slabs.iter().zip(&run_ups).map(|(slab, run_up)| slab.len() + run_up.len());
        meter.spend_side_by_side(lengths.map(|length| Work::serial(self.work_of(length))));

        // Neighbours are at most `target` apart in the envelope, so its fullest such stretch is about the bandwidth.
        let ends = &self.ends;
        let later = &self.ends[target as usize..];
        let fullest = |keys: Range<usize>| {
            let stretches = ends[keys.clone()].iter().zip(&later[keys]);
            match self.graph.is_weighted() {
                true => {
                    stretches.map(|(&low, &high)| self.rows[high as usize] - self.rows[low as usize]).fold(0, u32::max)
                }
                false => stretches.map(|(low, high)| high - low).fold(0, u32::max),
            }
        };
        parallel::map(self.shared_work(), ranges(&bounds), fullest).into_iter().fold(0, u32::max)
    }

    /// The cuts move by up to a run-up from round to round, so that no seam lasts.
    fn cut(&mut self) {
        let (length, count) = (self.order.len(), self.slabs.len());
        self.rounds += 1;
        let offset = self.run_up / 2 + self.run_up * (self.rounds % 5) / 4;
        let end = |slab: usize| match slab {
            0 => 0,
            _ if slab == count => length,
            _ => offset + (length - self.run_up) * slab / count,
        };
        self.slabs = (0..count).map(|slab| end(slab)..end(slab + 1)).collect();
    }

    fn shared_work(&self) -> u64 {
        if self.slabs.len() > 1 { u64::MAX } else { 0 }
    }

    fn count_rows(&mut self) {
        if self.graph.is_weighted() {
            let mut row = 0;
            self.rows.clear();
            self.rows.push(0);
            self.rows.extend(self.order.iter().map(|&vertex| {
                row += self.graph.weight(vertex);
                row
            }));
        }
    }

    /// Sets the keys of each slab, and returns those of its run-up.
    fn find_envelopes(&mut self, target: u32) -> Vec<Vec<u32>> {
        let work = self.shared_work();
        let Self { graph, order, rows, slabs, run_up, keys, scratches, .. } = self;
        let scratches = &*scratches;
        let slabs: Vec<_> = slabs.iter().zip(split(keys, slabs.iter().map(Range::len))).collect();
        parallel::map(work, slabs, |(slab, keys)| {
            let spare = scratches.lock().expect("no task panics while it holds the lock").pop();
            let mut scratch =
                spare.unwrap_or_else(|| Scratch { value: vec![0; graph.len()], envelope: LowerEnvelope::default() });
            let span = slab.start.saturating_sub(*run_up)..slab.end;
            let listed = &order[span.clone()];
            match graph.is_weighted() {
                true => scratch.lower(graph, listed, rows[span].iter().copied(), target),
                false => scratch.lower(graph, listed, span.start as u32..span.end as u32, target),
            }
            let (before, own) = listed.split_at(listed.len() - slab.len());
            let mut take = |vertex: &u32| std::mem::take(&mut scratch.value[*vertex as usize]);
            let run_up = before.iter().map(&mut take).collect();
            keys.iter_mut().zip(own).for_each(|(key, vertex)| *key = take(vertex));
            scratches.lock().expect("no task panics while it holds the lock").push(scratch);
            run_up
        })
    }

    /// Makes one function of the slabs' keys. Returns keys that part it into as many ranges, from 0 to its end.
    fn join_envelopes(&mut self, run_ups: &[Vec<u32>]) -> Vec<usize> {
        let mut bounds = vec![0];
        if self.slabs.len() > 1 {
            // A slab lags less than the one before, which has had longer to fall behind.
            let sum = |keys: &[u32]| keys.iter().map(|&key| u64::from(key)).sum::<u64>();
            let mut shifts = vec![0];
            for (slab, run_up) in self.slabs.iter().zip(run_ups).skip(1) {
                let excess = sum(run_up).saturating_sub(sum(&self.keys[slab.start - run_up.len()..slab.start]));
                shifts.push(shifts[shifts.len() - 1] + (excess / run_up.len() as u64) as u32);
            }
            let slabs: Vec<_> = split(&mut self.keys, self.slabs.iter().map(Range::len)).zip(0..).collect();
            bounds.extend(parallel::map(u64::MAX, slabs, |(keys, slab): (&mut [u32], usize)| {
                keys.iter_mut().for_each(|key| *key = key.saturating_sub(shifts[slab]));
                if let Some(next) = run_ups.get(slab + 1) {
                    fade(keys, next, shifts[slab + 1]);
                }
                keys[keys.len() - 1] as usize
            }));
            bounds.pop();
            bounds.sort_unstable();
        }
        bounds.push(self.graph.rows());
        bounds
    }

    /// A stable counting sort of the order by its keys, in which each thread takes one range of keys.
    fn rank(&mut self, bounds: &[usize], target: u32) {
        let work = self.shared_work();
        let Self { order, keys, ends, ranked, .. } = self;
        let extreme = |run: &[u32]| run.iter().fold((u32::MAX, 0), |(low, high), &key| (low.min(key), high.max(key)));
        let extremes = parallel::map(work, keys.chunks(RUN).collect::<Vec<_>>(), extreme);
        let end = extremes.iter().map(|&(_, high)| high as usize + 1).fold(0, usize::max);
        let bounds: Vec<usize> = bounds.iter().map(|&bound| bound.min(end)).collect();
        ends.resize(end, 0);
        let runs_of = |range: Range<usize>| {
            let runs = keys.chunks(RUN).zip(order.chunks(RUN)).zip(&extremes);
            runs.filter(move |&(_, &(low, high))| (low as usize) < range.end && high as usize >= range.start)
                .map(|run| run.0)
        };

        let ranges = ranges(&bounds);
        let counted: Vec<_> = split(ends, ranges.iter().map(Range::len)).zip(ranges.clone()).collect();
        let sizes = parallel::map(work, counted, |(counts, range)| {
            counts.fill(0);
            for (keys, _) in runs_of(range.clone()) {
                for &key in keys {
                    if let Some(count) = counts.get_mut((key as usize).wrapping_sub(range.start)) {
                        *count += 1;
                    }
                }
            }
            counts.iter().sum::<u32>() as usize
        });

        let firsts = sizes.iter().scan(0, |first, size| Some(std::mem::replace(first, *first + size) as u32));
        let places = split(ranked, sizes.iter().copied()).zip(firsts);
        let parts: Vec<_> = split(ends, ranges.iter().map(Range::len)).zip(ranges.clone()).zip(places).collect();
        parallel::map(work, parts, |((next, range), (ranked, first))| {
            next.iter_mut().fold(first, |start, count| start + std::mem::replace(count, start));
            for (keys, vertices) in runs_of(range.clone()) {
                for (&key, &vertex) in keys.iter().zip(vertices) {
                    if let Some(slot) = next.get_mut((key as usize).wrapping_sub(range.start)) {
                        ranked[(*slot - first) as usize] = vertex;
                        *slot += 1;
                    }
                }
            }
        });
        ends.resize(self.graph.rows() + target as usize, order.len() as u32);
        std::mem::swap(order, ranked);
    }
}

impl Scratch {
    #[inline]
    fn lower(&mut self, graph: &Graph, listed: &[u32], rows: impl Iterator<Item = u32> + Clone, step: u32) {
        listed.iter().zip(rows.clone()).for_each(|(&vertex, row)| self.value[vertex as usize] = row);
        self.envelope.lower(graph, &mut self.value, step, listed, rows, |_, _| None);
    }
}

/// Passes from the last `keys` to those of the next slab's run-up, less its `shift`.
fn fade(keys: &mut [u32], run_up: &[u32], shift: u32) {
    let first = keys.len() - run_up.len();
    for (index, (key, next)) in keys[first..].iter_mut().zip(run_up).enumerate() {
        let gap = i64::from(next.saturating_sub(shift)) - i64::from(*key);
        *key = key.wrapping_add_signed((gap as f32 * (index as f32 / run_up.len() as f32)) as i32);
    }
}

fn split<T>(mut whole: &mut [T], lengths: impl Iterator<Item = usize>) -> impl Iterator<Item = &mut [T]> {
    lengths.map(move |length| whole.split_off_mut(..length).expect("the parts lie within the whole"))
}

fn ranges(bounds: &[usize]) -> Vec<Range<usize>> {
    bounds.array_windows().map(|&[start, end]| start..end).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::permutation::{identity, invert};
    use crate::support::meter::Stop;
    use crate::support::random::stream;
    use rand::seq::SliceRandom;

    #[test]
    fn slabs_narrow_a_strip_as_the_whole_envelope_does() {
        // A strip of width 10, in whose order every tenth pair of fronts is shuffled.
        const SIDE: u32 = 10;
        let edges = (SIDE..60_000).flat_map(|v| [(v, v - SIDE), (v, v - u32::from(v % SIDE > 0))]);
        let diagonals = (SIDE..60_000).filter(|v| v % SIDE < SIDE - 1).map(|v| (v, v - SIDE + 1));
        let strip = Graph::from_edges(60_000, edges.chain(diagonals));
        let mut rippled = identity(strip.len());
        let mut random = stream(0, 0);
        rippled.chunks_mut(2 * SIDE as usize).step_by(10).for_each(|fronts| fronts.shuffle(&mut random));
        let start = strip.ordering(rippled);
        let [whole, cut] = [1, 4].map(|slabs| {
            let mut rounds = Rounds::new(&strip, start.order.clone(), start.width, slabs);
            let stop = Stop::default();
            let estimates = [7, 8, 9, 9, 10, 10].map(|target| rounds.run(target, &mut stop.meter(0)));
            assert_eq!(invert(&invert(&rounds.order)), rounds.order, "it is a permutation");
            (estimates[5], strip.ordering(rounds.order).width)
        });
        assert!(
            start.width > 2 * SIDE && whole.1 <= SIDE + 2 && cut.1 <= whole.1 + 1,
            "{} {whole:?} {cut:?}",
            start.width
        );
        assert!(cut.0.abs_diff(cut.1) <= 2, "{cut:?}");
    }
}
