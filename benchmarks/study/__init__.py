"""The parts of scaling.py. They need Python 3.9 and, until they plot, only its standard library."""
