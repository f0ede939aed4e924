"""The reader of XCSP3-core.

Its parts raise InputError with a cause only. `instance.read_xcsp3` adds the file and the line.
"""
