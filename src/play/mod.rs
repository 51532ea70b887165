//! A page on which to play, and its server.
