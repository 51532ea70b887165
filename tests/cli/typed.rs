//! Files as people and other programs really write them.
