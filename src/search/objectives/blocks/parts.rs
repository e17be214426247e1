//! The components, each with its supervariables merged and its own leads, and how their orders become one again.

use crate::graph::{Graph, Supervariables};
use crate::permutation::invert;
use crate::refine::blocks::device::{Device, Leads};
use crate::search::components::{Component, Components};

pub(super) struct Part<'a> {
    pub component: &'a Component,
    supervariables: Option<Supervariables>,
    leads: Leads,
}

impl<'a> Part<'a> {
    /// Makes a part for each listed component. Each set of `leads` lies within one component.
    pub fn all(components: &'a Components, leads: &Leads) -> Vec<Self> {
        let position = invert(components.vertices());
        let mut parts: Vec<Self> = components
            .list
            .iter()
            .map(|component| Self { component, supervariables: None, leads: Leads::default() })
            .collect();
        let Leads { groups, pins } = leads.mapped(|vertex| position[vertex as usize]);
        let sets = groups.into_iter().map(|group| (None, group)).chain([Some(0), Some(1)].into_iter().zip(pins));
        for (end, set) in sets.filter(|(_, set)| !set.is_empty()) {
            let index = components.list.partition_point(|component| components.span(component).end <= set[0] as usize);
            let span = components.list.get(index).map(|component| components.span(component));
            let Some(span) = span.filter(|span| span.contains(&(set[0] as usize))) else { continue };
            let local = set.iter().map(|position| position - span.start as u32).collect();
            match end {
                Some(end) => parts[index].leads.pins[end] = local,
                None => parts[index].leads.groups.push(local),
            }
        }
        parts.into_iter().map(Self::merged).collect()
    }

    fn merged(self) -> Self {
        let Some(supervariables) = Supervariables::merge(&self.component.graph) else { return self };
        let leads = self.leads.mapped(|vertex| supervariables.class_of(vertex));
        if Device::new(&supervariables.graph, leads.clone()).has_clash() {
            self
        } else {
            Self { supervariables: Some(supervariables), leads, ..self }
        }
    }

    pub fn graph(&self) -> &Graph {
        self.supervariables.as_ref().map_or(&self.component.graph, |supervariables| &supervariables.graph)
    }

    pub fn device(&self) -> Device<'_> {
        Device::new(self.graph(), self.leads.clone())
    }

    /// The component's first ordering, as an order of [`Self::graph`].
    pub fn start(&self) -> Vec<u32> {
        let order = &self.component.best.order;
        self.supervariables
            .as_ref()
            .map_or_else(|| order.clone(), |supervariables| supervariables.contract(order).order)
    }

    /// From an order of [`Self::graph`] to one of the component.
    pub fn expanded(&self, order: &[u32]) -> Vec<u32> {
        self.supervariables.as_ref().map_or_else(|| order.to_vec(), |supervariables| supervariables.members(order))
    }
}

/// One order of the whole, from one for each listed component.
///
/// The components follow each other, and those with pins stand at their ends. If one has both ends, the others must
/// run beside it, and are spread evenly along it.
pub(super) fn joined(whole: &Device, components: &Components, orders: impl Iterator<Item = Vec<u32>>) -> Vec<u32> {
    let vertices = components.vertices();
    let mut order = components.vertices().to_vec();
    for (component, own) in components.list.iter().zip(orders) {
        let span = components.span(component);
        for (place, local) in order[span.clone()].iter_mut().zip(own) {
            *place = vertices[span.start + local as usize];
        }
    }
    let [first, last] = whole.leads.pins.each_ref().map(|pins| {
        let position = order.iter().position(|vertex| Some(vertex) == pins.first())?;
        components.spans().find(|span| span.contains(&position))
    });
    let is_free = |position: &usize| !first.iter().chain(&last).any(|span| span.contains(position));
    let free: Vec<u32> = (0..order.len()).filter(is_free).map(|position| order[position]).collect();
    let [head, tail] = [&first, &last].map(|span| span.clone().map_or(&[][..], |span| &order[span]));
    whole.pinned(if first.is_some() && first == last {
        side_by_side(head, &free)
    } else {
        [head, &free, tail].concat()
    })
}

fn side_by_side(main: &[u32], beside: &[u32]) -> Vec<u32> {
    let mut order = Vec::with_capacity(main.len() + beside.len());
    for (index, &vertex) in main.iter().enumerate() {
        order.push(vertex);
        order.extend(&beside[index * beside.len() / main.len()..(index + 1) * beside.len() / main.len()]);
    }
    order
}
