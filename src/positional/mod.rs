//! Positional tags in the style of MULTEXT-East.
