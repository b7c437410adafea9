"""What each forked agent finds already loaded. Importing this is all that there is to do with it."""

import agent.cli.run
import agent.service  # noqa: F401
import line_model

line_model.warm_up()
