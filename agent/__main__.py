"""`python -m agent` is the `panelline` command."""

from agent.cli.main import main

raise SystemExit(main())
