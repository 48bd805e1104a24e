"""What get_treebanks.py needs: the manifest, and the means to turn its downloads into corpora and plain text."""


class DownloadError(Exception):
    """The manifest or a download is not as expected."""
