//! The bitboards of small boards, which are one `u64` or one `u128`.

use std::ops::{BitAnd, BitOr, BitXor, Not, Shl, Shr};

use super::{Bit, Bits, Key, Stride};

/// The extra operations of a bitboard that is one integer.
pub(in crate::direct) trait Word:
    Bits
    + Copy
    + Eq
    + std::hash::Hash
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
    + Not<Output = Self>
    + Shl<u32, Output = Self>
    + Shr<u32, Output = Self>
{
    /// All bits up to and including the lowest member; every bit for the empty set.
    fn up_to_lowest(self) -> Self;
    /// All bits down to and including the highest member; every bit for the empty set.
    fn down_to_highest(self) -> Self;

    /// The lowest member alone, or the empty set.
    #[inline]
    fn lowest(self) -> Self {
        self & self.up_to_lowest()
    }

    /// The members in rising order. Unlike [`Bits::iter`] it does not borrow the set, which may change
    /// meanwhile.
    #[inline]
    fn bits(mut self) -> impl Iterator<Item = Bit> {
        std::iter::from_fn(move || {
            let bit = self.iter().next()?;
            self = self ^ self.lowest();
            Some(bit)
        })
    }
}

macro_rules! word {
    ($type:ty, $key:expr) => {
        impl Bits for $type {
            const SMALL: bool = true;

            #[inline]
            fn has(&self, bit: Bit) -> bool {
                self.unbounded_shr(bit.0) & 1 != 0
            }

            #[inline]
            fn insert(&mut self, bit: Bit) {
                *self |= 1 << bit.0;
            }

            #[inline]
            fn remove(&mut self, bit: Bit) {
                *self &= !<$type>::unbounded_shl(1, bit.0);
            }

            #[inline]
            fn and(&self, other: &Self) -> Self {
                self & other
            }

            #[inline]
            fn or(&self, other: &Self) -> Self {
                self | other
            }

            #[inline]
            fn minus(&self, other: &Self) -> Self {
                self & !other
            }

            #[inline]
            fn meets(&self, other: &Self) -> bool {
                self & other != 0
            }

            #[inline]
            fn is_empty(&self) -> bool {
                *self == 0
            }

            #[inline]
            fn count(&self) -> u32 {
                self.count_ones()
            }

            #[inline]
            fn iter(&self) -> impl Iterator<Item = Bit> {
                let mut rest = *self;
                std::iter::from_fn(move || {
                    let bit = (rest != 0).then(|| Bit(rest.trailing_zeros()))?;
                    rest &= rest - 1;
                    Some(bit)
                })
            }

            #[inline]
            fn shifted(&self, offset: i32) -> Self {
                if offset < 0 { self >> -offset } else { self << offset }
            }

            #[inline]
            fn around(&self, stride: Stride) -> Self {
                (self | self << 1 | self >> 1) | (self << stride.0 | self >> stride.0)
            }

            /// It takes two steps in each round, because a mispredicted exit from the loop costs more than a
            /// spare step.
            #[inline]
            fn fill(&self, through: &Self, stride: Stride) -> Self {
                let mut set = self & through;
                loop {
                    let once = set.around(stride) & through;
                    set = once.around(stride) & through;
                    if set == once {
                        return set;
                    }
                }
            }

            #[inline]
            fn key(&self, other: &Self) -> Key {
                $key(*self, *other)
            }

            #[inline]
            fn until(&self, stops: &Self, rising: bool) -> Self {
                self & if rising { (self & stops).up_to_lowest() } else { (self & stops).down_to_highest() }
            }
        }

        impl Word for $type {
            #[inline]
            fn up_to_lowest(self) -> Self {
                self ^ self.wrapping_sub(1)
            }

            #[inline]
            fn down_to_highest(self) -> Self {
                <$type>::MAX << (self | 1).ilog2()
            }
        }
    };
}

word!(u64, Key);
word!(u128, |a: u128, b: u128| Key::of_words(&[a as u64, (a >> 64) as u64, b as u64, (b >> 64) as u64]));
