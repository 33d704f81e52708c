//! Many short lists in two flat arrays.

use std::ops::{Index, Range};

use super::ids::Id;
use super::par;
use super::par::GRAIN;
use super::subset::Subset;

/// A sequence of lists. List `i` is `items[starts[i]..starts[i + 1]]`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Lists<T> {
    pub(super) starts: Vec<u32>,
    pub(super) items: Vec<T>,
}

/// Room is made for lists of this length, which a quadrilateral has.
const USUAL_LENGTH: usize = 4;

/// Changes some items in place, given which they are.
type Change<'a, W, T> = dyn Fn(W, &mut [T]) + Sync + 'a;

/// An offset into the items. Wrapping round would give a wrong answer in silence.
#[inline]
pub(super) fn offset(count: usize) -> u32 {
    u32::try_from(count).expect("a table outgrew its 32-bit offsets")
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self::with_capacity(0, 0)
    }
}

impl<T> Lists<T> {
    pub(crate) fn with_capacity(lists: usize, items: usize) -> Self {
        let mut starts = Vec::with_capacity(lists + 1);
        starts.push(0);
        Self { starts, items: Vec::with_capacity(items) }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// Where each list starts among the items, and where the last one ends.
    pub(crate) fn starts(&self) -> &[u32] {
        &self.starts
    }

    /// All the lists, end to end.
    #[inline]
    pub(crate) fn items(&self) -> &[T] {
        &self.items
    }

    pub(crate) fn items_mut(&mut self) -> &mut [T] {
        &mut self.items
    }

    /// Where list `i` lies among the items.
    #[inline]
    pub(crate) fn range(&self, i: usize) -> Range<usize> {
        self.starts[i] as usize..self.starts[i + 1] as usize
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = &[T]> + Clone {
        (0..self.len()).map(|i| &self[i])
    }

    /// Removes the last list.
    pub(crate) fn pop(&mut self) -> Vec<T> {
        self.starts.truncate(self.len().max(1));
        self.items.split_off(self.starts[self.len()] as usize)
    }

    pub(crate) fn clear(&mut self) {
        self.starts.truncate(1);
        self.items.clear();
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.push_with(|items| items.extend(list));
    }

    /// As [`push`](Self::push), unless the memory or the offsets run out.
    pub(crate) fn try_push(&mut self, list: &[T]) -> Option<()>
    where
        T: Copy,
    {
        self.starts.push(u32::try_from(self.items.len() + list.len()).ok()?);
        self.items.try_reserve(list.len()).ok().map(|()| self.items.extend_from_slice(list))
    }

    /// Of one length each, which is not 0.
    pub(crate) fn of_length(length: usize, items: Vec<T>) -> Self {
        Self { starts: par::map(offset(items.len()) as usize / length + 1, |i| (length * i) as u32), items }
    }

    /// Its [starts](Self::starts) and its items.
    pub(crate) fn into_parts(self) -> (Vec<u32>, Vec<T>) {
        (self.starts, self.items)
    }

    /// Adds the list that `write` appends to the items.
    #[inline(always)]
    pub(crate) fn push_with(&mut self, write: impl FnOnce(&mut Vec<T>)) {
        write(&mut self.items);
        self.starts.push(offset(self.items.len()));
    }

    /// Adds the lists of `other`, each item passed through `change`.
    pub(crate) fn append(&mut self, other: &Self, change: impl Fn(&T) -> T) {
        let base = offset(self.items.len() + other.items.len()) - other.items.len() as u32;
        self.starts.extend(other.starts[1..].iter().map(|start| start + base));
        self.items.extend(other.items.iter().map(change));
    }

    pub(crate) fn map<U>(self, change: impl Fn(T) -> U) -> Lists<U> {
        Lists { starts: self.starts, items: self.items.into_iter().map(change).collect() }
    }

    /// Lists of the same lengths that hold other items.
    pub(crate) fn with_items<U>(self, items: Vec<U>) -> Lists<U> {
        debug_assert_eq!(items.len(), self.items.len());
        Lists { starts: self.starts, items }
    }
}

impl<T: Copy + Default + Send + Sync> Lists<T> {
    /// `n` lists; `write(i, items)` appends list `i` to `items`.
    pub(crate) fn build(n: usize, write: impl Fn(usize, &mut Vec<T>) + Sync) -> Self {
        Self::concat(par::chunks(n, par::grain(n), |range| {
            let mut part = Self::with_capacity(range.len(), USUAL_LENGTH * range.len());
            range.for_each(|i| part.push_with(|items| write(i, items)));
            part
        }))
    }

    /// The lists of all the parts.
    pub(crate) fn concat(parts: Vec<Self>) -> Self {
        Self::concat_changed(parts, &|_, _| {})
    }

    /// The lists of all the parts, each item passed through `change(part, item)`.
    pub(crate) fn concat_with(parts: Vec<Self>, change: impl Fn(usize, T) -> T + Sync) -> Self {
        Self::concat_changed(parts, &|part, items| {
            items.iter_mut().for_each(|item| *item = change(part, *item))
        })
    }

    #[inline(never)]
    fn concat_changed(mut parts: Vec<Self>, change: &Change<'_, usize, T>) -> Self {
        if let [only] = &mut parts[..] {
            change(0, &mut only.items);
            return parts.swap_remove(0);
        }
        let bases = par::offsets(parts.iter().map(|part| part.items.len()));
        let mut items = par::filled(offset(bases[parts.len()]) as usize, T::default());
        let mut starts = par::filled(parts.iter().map(Self::len).sum::<usize>() + 1, 0);
        let item_slices = par::split(&mut items, parts.iter().map(|part| part.items.len()));
        let end_slices = par::split(&mut starts[1..], parts.iter().map(Self::len));
        let tasks = parts.into_iter().zip(item_slices).zip(end_slices).collect();
        par::tasks(tasks, |i, ((part, items), ends)| {
            items.copy_from_slice(&part.items);
            change(i, items);
            ends.iter_mut().zip(&part.starts[1..]).for_each(|(to, from)| *to = from + bases[i] as u32);
        });
        Self { starts, items }
    }

    /// The lists that are members of a subset.
    pub(crate) fn keep<I: Id>(&self, subset: &Subset<I>) -> Self {
        if subset.len() < self.len() {
            return self.pick(subset.indices());
        }
        self.copy()
    }

    /// As `clone`, in parallel.
    pub(crate) fn copy(&self) -> Self {
        Self { starts: par::copy(&self.starts), items: par::copy(&self.items) }
    }

    /// A copy with each item changed.
    pub(crate) fn copy_with<U: Send>(&self, change: impl Fn(T) -> U + Sync) -> Lists<U> {
        Lists {
            starts: par::copy(&self.starts),
            items: par::map(self.items.len(), |i| change(self.items[i])),
        }
    }

    /// The lists with the given indices, in that order.
    pub(crate) fn pick(&self, indices: &[u32]) -> Self {
        let size =
            |range: Range<usize>| indices[range].iter().map(|&i| self.range(i as usize).len()).sum::<usize>();
        let bases = par::offsets(par::chunks(indices.len(), GRAIN, size).into_iter());
        let mut items = par::filled(offset(bases[bases.len() - 1]) as usize, T::default());
        let mut starts = par::filled(indices.len() + 1, 0);
        let slices = par::split(&mut items, bases.windows(2).map(|w| w[1] - w[0]));
        par::tasks(starts[1..].chunks_mut(GRAIN).zip(slices).collect(), |task, (ends, items)| {
            let mut at = 0;
            for (end, &i) in ends.iter_mut().zip(&indices[task * GRAIN..]) {
                let list = &self[i as usize];
                match *list {
                    // Edges and triangles are most of all the lists, and a loop costs them more than the copy.
                    [a, b] => items[at..at + 2].copy_from_slice(&[a, b]),
                    [a, b, c] => items[at..at + 3].copy_from_slice(&[a, b, c]),
                    _ => items[at..at + list.len()].copy_from_slice(list),
                }
                at += list.len();
                *end = (bases[task] + at) as u32;
            }
        });
        Self { starts, items }
    }

    /// Runs `job(i, list)` on each list in place.
    pub(crate) fn update(&mut self, job: impl Fn(usize, &mut [T]) + Sync) {
        let starts = &self.starts[..];
        Self::update_ranges(starts, &mut self.items, &|range, items| {
            let base = starts[range.start];
            range.for_each(|i| {
                job(i, &mut items[(starts[i] - base) as usize..(starts[i + 1] - base) as usize])
            });
        });
    }

    #[inline(never)]
    fn update_ranges(starts: &[u32], items: &mut [T], run: &Change<'_, Range<usize>, T>) {
        let n = starts.len() - 1;
        let grain = par::grain(items.len());
        if items.len() <= grain {
            return run(0..n, items);
        }
        let step = n.div_ceil(items.len() / grain);
        let range = |task: usize| task * step..n.min((task + 1) * step);
        let lengths = (0..n.div_ceil(step)).map(range).map(|r| (starts[r.end] - starts[r.start]) as usize);
        par::tasks(par::split(items, lengths), |task, items| run(range(task), items));
    }
}

impl<T> Index<usize> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, i: usize) -> &[T] {
        &self.items[self.range(i)]
    }
}

impl<T, L: IntoIterator<Item = T>> FromIterator<L> for Lists<T> {
    fn from_iter<I: IntoIterator<Item = L>>(lists: I) -> Self {
        let mut all = Self::default();
        lists.into_iter().for_each(|list| all.push(list));
        all
    }
}
