//! What a builder keeps of each edge beyond its ends and its weight.

use indexmap::IndexSet;

use crate::{Details, EdgeKind, EdgeList, Graph, GraphError, MAX_SLICES, Row, Slice};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Tag {
    /// Its place among the categories, from 1; 0 for none.
    category: u32,
    is_negative: bool,
    slice: u32,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Tags {
    categories: IndexSet<Box<str>, foldhash::fast::RandomState>,
    /// For each edge up to the last that has any.
    tags: Vec<Tag>,
    has_slices: bool,
}

impl Tags {
    /// Of the edge at this place, which follows all that are tagged.
    pub fn push(
        &mut self,
        edge: usize,
        category: Option<&str>,
        is_negative: bool,
        slice: Option<u32>,
    ) {
        let known = &mut self.categories;
        let place = category.map(|name| {
            known.get_index_of(name).unwrap_or_else(|| known.insert_full(name.into()).0)
        });
        self.has_slices |= slice.is_some();
        self.tags.resize(edge, Tag::default());
        self.tags.push(Tag {
            category: place.map_or(0, |place| place as u32 + 1),
            is_negative,
            slice: slice.unwrap_or(0),
        });
    }

    /// An edge that gets several slices is repeated for each.
    pub fn spread_slices<I: Iterator<Item = u32>>(
        &mut self,
        edges: &mut EdgeList,
        new: impl Fn(u32) -> I,
    ) {
        for edge in 0..if self.has_slices { self.tags.len() } else { 0 } {
            let (tag, mut slices) = (self.tags[edge], new(self.tags[edge].slice));
            self.tags[edge].slice = slices.next().unwrap_or(0);
            for slice in slices {
                self.tags.resize(edges.len(), Tag::default());
                self.tags.push(Tag { slice, ..tag });
                edges.repeat(edge);
            }
        }
    }

    fn kind(&self, tag: Tag) -> EdgeKind {
        let category = tag.category.checked_sub(1).map(|place| &*self.categories[place as usize]);
        EdgeKind::new(category, tag.is_negative)
    }
}

/// `None` if no edge has a tag. The lists' ends are nodes of the graph.
pub(crate) fn details(
    graph: &Graph,
    parts: &[&Tags],
    lists: &[EdgeList],
) -> Result<Option<Details>, GraphError> {
    if parts.iter().all(|part| part.tags.is_empty()) {
        return Ok(None);
    }
    let (mut rows, mut kinds) =
        (Vec::with_capacity(lists.iter().map(EdgeList::len).sum()), Vec::new());
    for (part, list) in parts.iter().zip(lists) {
        let mut places = vec![[None; 2]; part.categories.len() + 1];
        for (edge, &ends) in list.ends.iter().enumerate() {
            let tag = part.tags.get(edge).copied().unwrap_or_default();
            let kind = places[tag.category as usize][usize::from(tag.is_negative)]
                .get_or_insert_with(|| {
                    kinds.push(part.kind(tag));
                    kinds.len() as u32 - 1
                });
            rows.push(Row::new(ends, tag.slice, *kind, list.weight(edge)));
        }
    }
    let last = rows.iter().map(|row| row.slice as usize).max().unwrap_or(0);
    let count = if parts.iter().any(|part| part.has_slices) { MAX_SLICES.min(last + 1) } else { 0 };
    let slices = (1..=count).map(|number| Slice::new(number, number)).collect();
    Details::new(graph, rows, &kinds, slices).map(Some)
}
