"""The measurements behind the accuracy tables of the docs. measure_accuracy.py runs them."""
