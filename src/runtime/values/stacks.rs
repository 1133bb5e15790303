//! What the generated sink does with its stacks of values, and with lists.

#[inline(always)]
pub fn take<T>(stack: &mut Vec<T>) -> T {
    stack.pop().expect("each symbol leaves its value")
}

/// The value with `above` others on top of it.
#[inline(always)]
pub fn borrow<T>(stack: &[T], above: usize) -> &T {
    &stack[stack.len() - 1 - above]
}

/// The count of the topmost flat list.
#[inline(always)]
pub fn topmost(counts: &mut [usize]) -> &mut usize {
    counts.last_mut().expect("each symbol leaves its value")
}

/// A list longer than this that fills its stack takes the stack's memory, and is not copied.
const LONG_LIST: usize = 1024;

/// Takes a flat list: as many elements as the topmost count says.
#[inline]
pub fn take_list<T>(counts: &mut Vec<usize>, elements: &mut Vec<T>) -> Vec<T> {
    let count = take(counts);
    match elements.len() - count {
        0 if count > LONG_LIST => core::mem::take(elements),
        first => elements.split_off(first),
    }
}

/// Adds to the topmost flat list, and returns how many.
pub fn append<T>(elements: &mut Vec<T>, more: impl IntoIterator<Item = T>) -> usize {
    let before = elements.len();
    elements.extend(more);
    elements.len() - before
}

/// Stands for the text of a made-up token, in a parse that makes none up.
pub fn no_text<T>() -> T {
    unreachable!("only recovery makes tokens up")
}

/// An `Option` or a `Vec`, as the start of a list.
pub trait Elements<T> {
    fn into_list(self) -> Vec<T>;
}

impl<T> Elements<T> for Vec<T> {
    #[inline(always)]
    fn into_list(self) -> Self {
        self
    }
}

impl<T> Elements<T> for Option<T> {
    fn into_list(self) -> Vec<T> {
        self.into_iter().collect()
    }
}

#[inline(always)]
pub fn list<T>(elements: impl Elements<T>) -> Vec<T> {
    elements.into_list()
}

#[inline(always)]
pub fn pushed<T>(mut list: Vec<T>, element: T) -> Vec<T> {
    list.push(element);
    list
}

pub fn extended<T>(mut list: Vec<T>, elements: impl IntoIterator<Item = T>) -> Vec<T> {
    list.extend(elements);
    list
}
