//! The name of one shape of a model.

/// The letters that names are made of.
const LETTERS: usize = 26;

/// Names one shape of a [`Model`](crate::Model).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Operand(pub(crate) usize);

impl Operand {
    /// How many shapes were added before this one.
    pub fn index(self) -> usize {
        self.0
    }

    /// Its name in the text of an expression: `a` to `z`, and then `aa`, `ab` and so on.
    pub fn letters(self) -> String {
        let places = std::iter::successors(Some(self.0), |rest| (rest / LETTERS).checked_sub(1));
        Vec::from_iter(places)
            .into_iter()
            .rev()
            .map(|place| char::from(b'a' + (place % LETTERS) as u8))
            .collect()
    }

    pub(crate) fn from_letters(letters: &str) -> Option<Self> {
        let digit = |letter: u8| letter.is_ascii_lowercase().then(|| usize::from(letter - b'a') + 1);
        letters
            .bytes()
            .try_fold(0usize, |number, letter| number.checked_mul(LETTERS)?.checked_add(digit(letter)?))?
            .checked_sub(1)
            .map(Self)
    }
}
