"""The `flexia-teacher` command: a fine-tuned pretrained encoder that labels text for Flexia to learn from.

It needs the extra `flexia[teacher]`. The command is the interface; the modules are private.
"""
