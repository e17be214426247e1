//! A graph together with what its partition must respect.

use crate::graph::Graph;

/// Sets of vertices, each without repeats.
#[derive(Clone, Default)]
pub(crate) struct Leads {
    /// Each of these sets lies in two neighbouring blocks.
    pub groups: Vec<Vec<u32>>,
    /// The vertices of the first set lie in the first block, and those of the second in the last.
    pub pins: [Vec<u32>; 2],
}

impl Leads {
    /// The same sets under other numbers, of which several may coincide.
    pub fn mapped(&self, number: impl Fn(u32) -> u32) -> Self {
        let mapped = |set: &Vec<u32>| {
            let mut set: Vec<u32> = set.iter().map(|&vertex| number(vertex)).collect();
            set.sort_unstable();
            set.dedup();
            set
        };
        Self { groups: self.groups.iter().map(mapped).collect(), pins: self.pins.each_ref().map(mapped) }
    }

    pub fn sets(&self) -> impl Iterator<Item = &Vec<u32>> {
        self.groups.iter().chain(&self.pins).filter(|set| !set.is_empty())
    }

    /// The graph with an edge from the first vertex of each set to its others, if there are any. These edges restrict
    /// no partition further, but put each set in one component.
    pub fn linking(&self, graph: &Graph) -> Option<Graph> {
        self.sets().next()?;
        let edges =
            graph.vertices().flat_map(|vertex| graph.neighbours(vertex).iter().map(move |&other| (vertex, other)));
        let links = self.sets().flat_map(|set| set[1..].iter().map(|&member| (member, set[0])));
        Some(Graph::from_edges(graph.len(), edges.filter(|(vertex, other)| vertex < other).chain(links)))
    }
}

pub(crate) struct Device<'a> {
    pub graph: &'a Graph,
    pub leads: Leads,
    /// Each vertex's place in a group, as the vertex and the group, in rising order. A clique of edges for each
    /// group would take memory of the square of its size.
    memberships: Vec<(u32, u32)>,
    /// The marks of each vertex, as the bits below.
    marks: Vec<u8>,
}

const IS_PINNED: [u8; 2] = [1, 2];
const IS_GROUPED: u8 = 4;

impl<'a> Device<'a> {
    pub fn new(graph: &'a Graph, leads: Leads) -> Self {
        let mut marks = vec![0; graph.len()];
        let mut memberships = Vec::new();
        for (pins, mark) in leads.pins.iter().zip(IS_PINNED) {
            for &vertex in pins {
                marks[vertex as usize] |= mark;
            }
        }
        for (group, members) in (0..).zip(&leads.groups) {
            for &vertex in members {
                marks[vertex as usize] |= IS_GROUPED;
                memberships.push((vertex, group));
            }
        }
        memberships.sort_unstable();
        Self { graph, leads, memberships, marks }
    }

    #[inline]
    pub fn groups_of(&self, vertex: u32) -> impl Iterator<Item = usize> {
        let start = match self.marks[vertex as usize] & IS_GROUPED {
            0 => self.memberships.len(),
            _ => self.memberships.partition_point(|&(member, _)| member < vertex),
        };
        self.memberships[start..].iter().take_while(move |own| own.0 == vertex).map(|own| own.1 as usize)
    }

    #[inline]
    pub fn is_pinned(&self, vertex: u32) -> bool {
        self.marks[vertex as usize] & (IS_PINNED[0] | IS_PINNED[1]) != 0
    }

    pub fn has_pins(&self) -> bool {
        self.leads.pins.iter().any(|pins| !pins.is_empty())
    }

    /// Whether a vertex is to be both first and last.
    pub fn has_clash(&self) -> bool {
        self.leads.pins[0].iter().any(|&vertex| self.marks[vertex as usize] & IS_PINNED[1] != 0)
    }

    /// The order with the pinned vertices moved to its ends.
    pub fn pinned(&self, order: Vec<u32>) -> Vec<u32> {
        if !self.has_pins() {
            return order;
        }
        let mut parts = [Vec::with_capacity(order.len()), Vec::new(), Vec::new()];
        for vertex in order {
            let [is_first, is_last] = IS_PINNED.map(|mark| self.marks[vertex as usize] & mark != 0);
            parts[if is_first { 0 } else { 1 + usize::from(is_last) }].push(vertex);
        }
        parts.concat()
    }
}
