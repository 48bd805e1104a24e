//! Proposes new lexemes for a dictionary, from plain text or a frequency list.
