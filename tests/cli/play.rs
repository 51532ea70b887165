//! `play`: its server and its page.
