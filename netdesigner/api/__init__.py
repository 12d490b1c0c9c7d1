"""Importing, setting up and exporting, for Python callers and for the commands alike.

`import netdesigner` loads these modules, so each imports what does the work only when it is used.
"""
