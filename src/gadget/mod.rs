//! Gadget files: their behaviour, their contracts, and the search for new ones.
