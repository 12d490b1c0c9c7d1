"""Importing, setting up, evaluating and exporting, for Python callers and commands alike.

`import netdesigner` loads these modules, so each imports what does the work only when it is used.
"""
