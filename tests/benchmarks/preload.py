"""What each forked agent finds already loaded. Importing this is all that there is to do with it."""

import agent.cli.run
import agent.service
import agent.store.journal
import line_model

# A tenth of the usual interval. Starts are quicker, and more kills fall near a snapshot.
agent.store.journal._ENTRIES_BETWEEN_SNAPSHOTS //= 10
line_model.warm_up()
