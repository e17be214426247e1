//! The best orderings found so far, kept unlike each other, and how two of them are blended.

use crate::graph::{Graph, Ordering};
use crate::permutation::rank_by;
use crate::support::meter::Meter;
use crate::support::random::{Random, below};

/// The promise of an ordering that came from no squeeze.
pub(crate) const NO_PROMISE: u32 = u32::MAX;
/// So many vertices tell how far apart two orderings are.
const SAMPLE: usize = 500;

struct Member {
    ordering: Ordering,
    first_rows: Vec<u32>,
    /// The width of its shape after a brief squeeze, by which refined and new members can be compared.
    promise: u32,
}

impl Member {
    /// The mean distance between a vertex's two positions, and whether `other` is nearer reversed.
    fn distance(&self, other: &Member, rows: usize) -> (f64, bool) {
        let stride = self.first_rows.len().div_ceil(SAMPLE);
        let pairs = || self.first_rows.iter().zip(&other.first_rows).step_by(stride);
        let direct: u64 = pairs().map(|(own, other)| u64::from(own.abs_diff(*other))).sum();
        let reversed: u64 = pairs().map(|(own, other)| u64::from((own + other).abs_diff(rows as u32 - 1))).sum();
        (direct.min(reversed) as f64 / pairs().len() as f64, reversed < direct)
    }
}

/// Members by rising width, the newer first among equals.
#[derive(Default)]
pub(crate) struct Pool {
    members: Vec<Member>,
}

impl Pool {
    pub fn is_empty(&self) -> bool {
        self.members.is_empty()
    }

    pub fn len(&self) -> usize {
        self.members.len()
    }

    pub fn leader(&self) -> &Ordering {
        &self.members[0].ordering
    }

    /// The member of this rank, or the leader if there are too few.
    pub fn at_rank(&self, rank: usize) -> &Ordering {
        self.members.get(rank).map_or(self.leader(), |member| &member.ordering)
    }

    /// The member of this rank by promise, or the last, with its promise.
    pub fn most_promising(&self, rank: usize) -> (&Ordering, u32) {
        let mut members: Vec<&Member> = self.members.iter().collect();
        members.sort_by_key(|member| member.promise);
        let member = members[rank.min(members.len() - 1)];
        (&member.ordering, if member.promise == NO_PROMISE { member.ordering.width } else { member.promise })
    }

    /// A newcomer competes with its nearest kin if it has one, else with the widest member.
    pub fn admit(&mut self, graph: &Graph, ordering: Ordering, promise: u32, capacity: usize, kinship: f64) {
        let (width, rows) = (ordering.width, graph.rows());
        let mut newcomer = Member { first_rows: graph.first_rows(&ordering.order), ordering, promise };
        let distances = self.members.iter().map(|member| member.distance(&newcomer, rows).0).enumerate();
        let kin =
            distances.filter(|&(_, distance)| distance < kinship * f64::from(width)).min_by(|a, b| a.1.total_cmp(&b.1));
        if let Some((index, _)) = kin {
            newcomer.promise = promise.min(self.members[index].promise);
            if self.members[index].ordering.width < width {
                self.members[index].promise = newcomer.promise;
                return;
            }
            self.members.remove(index);
        }
        self.members.insert(self.members.partition_point(|member| member.ordering.width < width), newcomer);
        self.members.truncate(capacity);
    }

    /// The better of two random members.
    pub fn pick(&self, among: usize, random: &mut Random) -> &Ordering {
        &self.members[self.tournament(among, random)].ordering
    }

    fn tournament(&self, among: usize, random: &mut Random) -> usize {
        let count = among.min(self.members.len());
        below(random, count).min(below(random, count))
    }

    /// The vertices ranked by their mean position in two members. The mean stretches no edge
    /// more than the parents do; it keeps what they agree on, and leaves the rest undecided.
    pub fn blend(&self, graph: &Graph, among: usize, random: &mut Random, meter: &mut Meter) -> Ordering {
        meter.spend(graph.sweep_work());
        let count = among.min(self.members.len());
        let index = self.tournament(among, random);
        let (mother, father) = (&self.members[index], &self.members[(index + 1 + below(random, count - 1)) % count]);
        let rows = graph.rows();
        let (_, reversed) = mother.distance(father, rows);
        let aligned = father.first_rows.iter().map(|&row| if reversed { rows as u32 - 1 - row } else { row });
        let sums: Vec<u32> = mother.first_rows.iter().zip(aligned).map(|(own, other)| own + other).collect();
        graph.ordering(rank_by(&mother.ordering.order, &sums, 2 * rows))
    }
}
