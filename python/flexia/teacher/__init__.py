"""The `flexia-teacher` command, which fine-tunes a pretrained encoder and labels text for Flexia to learn from.

It needs the package's `teacher` extra. Only the command is a public interface; these modules are private.
"""
