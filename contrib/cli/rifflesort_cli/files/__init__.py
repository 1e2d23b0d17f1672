"""Reads the files that people keep their votes in, with the standard library alone.

It makes one pass: bytes become text, text becomes rows of cells, and cells become votes.
"""
