"""The modules behind get_treebanks.py: they read the manifest, and convert downloads to corpora and plain text."""


class DownloadError(Exception):
    """The manifest or a download is not as expected."""
