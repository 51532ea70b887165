//! Links: the ways by which holes get from behind the king to its next path.

use super::window::Window;

/// A breadth-first search within a window, which goes only as far as it is asked to.
///
/// Each square of a link takes a move to empty, unless a spare hole still holds it.
pub(super) struct Links {
    first: Window,
    open: Window,
    held: Window,
    spares: usize,
    /// For each length and then each number of spare holes, the squares beside a link's end.
    layers: Vec<Window>,
    exhausted: bool,
}

impl Links {
    /// The links that start on one of `first` and run over `open` squares, of which `spares` may be `held` ones.
    pub(super) fn new(first: Window, open: Window, held: Window, spares: i32) -> Self {
        let (layers, held) = (Vec::with_capacity(16), held & open);
        let spares = if held.is_empty() { 0 } else { spares as usize };
        let mut links = Self { first, open, held, spares, layers, exhausted: false };
        links.grow();
        links
    }

    /// The squares beside a set. Out of sight a link may go anywhere, and come back in at any square of the rim.
    pub(super) fn beside(squares: Window) -> Window {
        if squares.meets(Window::RIM) { squares.around() | Window::RIM } else { squares.around() }
    }

    fn grow(&mut self) {
        let (length, width) = (self.layers.len(), self.spares + 1);
        self.exhausted = length > 0;
        for index in length..length + width {
            let shorter = index.checked_sub(width).map(|index| self.layers[index]);
            let mut layer = shorter.map_or(self.first, |ends| ends | Self::beside(ends & self.open));
            if index > length {
                layer |= self.layers[index - 1] | Self::beside(self.layers[index - 1] & self.held);
            }
            self.exhausted &= Some(layer) == shorter;
            self.layers.push(layer);
        }
    }

    /// The squares that a link can reach next after this many moves.
    fn ends(&mut self, length: i32, spares: i32) -> Window {
        let (width, spares) = (self.spares + 1, self.spares.min(spares as usize));
        while !self.exhausted && self.layers.len() <= length as usize * width {
            self.grow();
        }
        self.layers[(length as usize * width).min(self.layers.len() - width) + spares]
    }

    /// The moves of the shortest link to one of `targets`, if they are at most `most`.
    pub(super) fn length(&mut self, targets: Window, spares: i32, most: i32) -> Option<i32> {
        let (width, mut index) = (self.spares + 1, self.spares.min(spares as usize));
        for length in 0..=most {
            if index >= self.layers.len() {
                if self.exhausted {
                    break;
                }
                self.grow();
            }
            if self.layers[index].meets(targets) {
                return Some(length);
            }
            index += width;
        }
        None
    }

    /// The squares that links of at most `most` moves to one of `targets` can empty.
    pub(super) fn squares(&mut self, targets: Window, spares: i32, most: i32) -> Window {
        let spares = spares.min(self.spares as i32);
        let mut back = Self::new(Self::beside(targets), self.open, self.held, spares);
        let mut squares = Window::EMPTY;
        for before in 0..most {
            for used in 0..=spares {
                squares |= self.ends(before, used) & back.ends(most - 1 - before, spares - used);
            }
        }
        squares & self.open
    }
}
