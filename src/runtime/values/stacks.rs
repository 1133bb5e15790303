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

/// The topmost value, such as a list that grows where it lies.
#[inline(always)]
pub fn topmost<T>(stack: &mut [T]) -> &mut T {
    stack.last_mut().expect("each symbol leaves its value")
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

/// The room that a first push would give, without the general code for growing.
#[inline(always)]
pub fn new_list<T>() -> Vec<T> {
    Vec::with_capacity(if core::mem::size_of::<T>() <= 1024 { 4 } else { 1 })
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
