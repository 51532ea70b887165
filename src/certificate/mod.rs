//! Certificates: evidence for an answer, and the checker that confirms it with the rules alone.
