"""The modules behind benchmark.py. A "peer" is another tagger that Flexia is compared with."""
