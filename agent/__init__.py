"""The panelline service and its command line. Its Python modules are internal."""
