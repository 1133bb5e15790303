//! Files as people save them, decoded to text.
