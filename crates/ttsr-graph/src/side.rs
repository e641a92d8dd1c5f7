use std::ops::{Index, IndexMut};

/// One end of an edge. Indexes a `[T; 2]`, sender first, so that code serves both ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// The source of an edge.
    Sender,
    /// The target of an edge.
    Receiver,
}

impl Side {
    /// Both sides, sender first.
    pub const BOTH: [Side; 2] = [Side::Sender, Side::Receiver];

    /// The other end.
    #[inline]
    pub fn opposite(self) -> Side {
        match self {
            Side::Sender => Side::Receiver,
            Side::Receiver => Side::Sender,
        }
    }

    /// `"sender"` or `"receiver"`.
    pub fn name(self) -> &'static str {
        ["sender", "receiver"][self]
    }

    /// Puts a value of this side and one of the opposite side in sender, receiver order.
    #[inline]
    pub fn orient<T>(self, own: T, other: T) -> [T; 2] {
        match self {
            Side::Sender => [own, other],
            Side::Receiver => [other, own],
        }
    }
}

impl<T> Index<Side> for [T; 2] {
    type Output = T;

    #[inline]
    fn index(&self, side: Side) -> &T {
        &self[side as usize]
    }
}

impl<T> IndexMut<Side> for [T; 2] {
    #[inline]
    fn index_mut(&mut self, side: Side) -> &mut T {
        &mut self[side as usize]
    }
}
