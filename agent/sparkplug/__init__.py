"""A Sparkplug B 3.0 host application. Nothing here does I/O or reads a clock.

payload → metrics (`protocol`) → named values in order (`sessions`) → tags (`bindings`) → events (`recovery`)

`writer` goes the other way, and `host` joins the parts.
"""
