"""Editions of the book other than the website, made from the same notebooks."""
