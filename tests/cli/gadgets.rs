//! `gadget`, and `verify gadgets` on files.
