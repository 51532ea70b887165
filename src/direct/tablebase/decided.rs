//! What a pass has found in one block, and the bytes in which that is saved.

/// Words that are mostly zero, and have mostly zero bytes. Each word that is not zero is written as its distance from the
/// last one, seven bits at a time, then a byte that says which of its bytes are not zero, and then those.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct SparseWords {
    bytes: Vec<u8>,
    next_index: usize,
}

impl SparseWords {
    /// The indices must ascend.
    #[inline]
    pub(super) fn push(&mut self, index: usize, word: u64) {
        if word == 0 {
            return;
        }
        let mut distance = index - self.next_index;
        self.next_index = index + 1;
        while distance >= 0x80 {
            self.bytes.push(distance as u8 | 0x80);
            distance >>= 7;
        }
        let mut entry = [distance as u8, 0, 0, 0, 0, 0, 0, 0, 0, 0];
        let mut length = 2;
        for (place, byte) in word.to_le_bytes().into_iter().enumerate() {
            entry[1] |= u8::from(byte != 0) << place;
            entry[length] = byte;
            length += usize::from(byte != 0);
        }
        self.bytes.extend_from_slice(&entry[..length]);
    }

    /// Visits each word that is not zero, after its index.
    #[inline]
    pub(super) fn for_each(&self, mut visit: impl FnMut(usize, u64)) {
        let byte = |at: usize| self.bytes.get(at).copied().unwrap_or(0);
        let mut index = 0;
        let mut at = 0;
        while at < self.bytes.len() {
            for shift in (0..).step_by(7) {
                index += usize::from(byte(at) & 0x7f) << shift;
                at += 1;
                if byte(at - 1) < 0x80 {
                    break;
                }
            }
            let present = byte(at);
            at += 1;
            let mut word = 0;
            for place in 0..8 {
                let is_present = present >> place & 1;
                word |= u64::from(byte(at) * is_present) << (8 * place);
                at += usize::from(is_present);
            }
            visit(index, word);
            index += 1;
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Decided {
    /// The positions that the pass has decided, whether they are stored or not. The mates are not among them.
    pub(super) count: u64,
    /// The stored ones. A tile starts a new word, and tiles are numbered among the block's stored tiles.
    pub(super) stored: SparseWords,
    /// Only the first pass has any of this.
    pub(super) survey: Survey,
}

/// The mates of a block, which determine the tiles that it stores.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Survey {
    pub(super) mates: u64,
    /// The positions whose anchor a push can have placed.
    pub(super) after_push: u64,
    /// Those of them that have no mate. Here tiles are numbered among all the tiles of the block.
    pub(super) without_mate: SparseWords,
}

impl Decided {
    pub(super) fn to_bytes(&self) -> Vec<u8> {
        let Self { count, stored, survey: Survey { mates, after_push, without_mate } } = self;
        let numbers = [*count, *mates, *after_push, stored.bytes.len() as u64].map(u64::to_le_bytes);
        [numbers.as_flattened(), &stored.bytes, &without_mate.bytes].concat()
    }

    pub(super) fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let (numbers, rest) = bytes.split_first_chunk::<32>()?;
        let [count, mates, after_push, length] =
            std::array::from_fn(|at| u64::from_le_bytes(numbers.as_chunks().0[at]));
        let (stored, without_mate) = rest.split_at_checked(length.try_into().ok()?)?;
        let words = |bytes: &[u8]| SparseWords { bytes: bytes.into(), next_index: 0 };
        Some(Self {
            count,
            stored: words(stored),
            survey: Survey { mates, after_push, without_mate: words(without_mate) },
        })
    }
}
