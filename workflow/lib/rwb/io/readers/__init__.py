"""Readers that turn one file into items. `rwb.io.formats` lists each reader's module."""
