"""Who may change the plan over HTTP: the password, the sessions, and the checks of host and origin."""
